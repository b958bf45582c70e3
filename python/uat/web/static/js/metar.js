// Observations: parsed by metar-taf-parser, and sorted into the FAA's flight categories.

import { parseMetar } from "../vendor/metar-taf-parser/metar-taf-parser.js";

export const CATEGORY_COLOURS = { VFR: "#2fbf71", MVFR: "#3d8bff", IFR: "#f4483f", LIFR: "#e152e8" };

const METRES_PER_MILE = 1609.344;

function visibilityMiles({ visibility }, body) {
  const sixteenths = body.match(/(\d)\/16SM/); // which the parser passes over
  if (sixteenths) return sixteenths[1] / 16;
  if (!visibility) return null;
  const miles = visibility.unit === "SM" ? visibility.value : visibility.value / METRES_PER_MILE;
  if (!Number.isFinite(miles)) return null;
  return visibility.indicator === "M" ? miles - 0.01 : miles; // M: less than
}

/** Infinity if there is no ceiling, and null if the report does not say. */
function ceilingFeet({ clouds, verticalVisibility, cavok }, body) {
  if (/\b(BKN|OVC|VV)000/.test(body)) return 0; // the parser takes a height of zero for none
  const layers = clouds.filter(({ quantity }) => quantity === "BKN" || quantity === "OVC");
  const heights = [...layers.map(({ height }) => height), verticalVisibility].filter(Number.isFinite);
  if (heights.length) return Math.min(...heights);
  if (layers.length || /\bVV\/\/\//.test(body)) return null;
  return cavok || clouds.length || /\b(CLR|NCD)\b/.test(body) ? Infinity : null;
}

/** Null if the report cannot tell. Half a report can show that the weather is bad, but not that it is good. */
function categoryOf(ceiling, visibility) {
  const [feet, miles] = [ceiling ?? Infinity, visibility ?? Infinity];
  if (feet < 500 || miles < 1) return "LIFR";
  if (feet < 1000 || miles < 3) return "IFR";
  if (feet <= 3000 || miles <= 5) return "MVFR";
  return ceiling === null || visibility === null ? null : "VFR";
}

/** The parser's fields, with `ceiling` in feet, `miles` of visibility and `category`. */
export function readMetar(text) {
  const body = text
    .replace(/^(METAR|SPECI)\s+/, "")
    .split(/\sRMK\b|=/)[0]
    .replace(/\s+/g, " ")
    .trim();
  try {
    const metar = parseMetar(body);
    const [ceiling, miles] = [ceilingFeet(metar, body), visibilityMiles(metar, body)];
    return { ...metar, ceiling, miles, category: categoryOf(ceiling, miles) };
  } catch {
    return { ceiling: null, miles: null, category: null };
  }
}
