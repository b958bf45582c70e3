// The key to what is on the map, with the weather image's age and its choice of altitude.

import { byId, dot, element, fill } from "./dom.js";
import { number } from "./format.js";
import { ageText, chosenImage, chosenKind, IMAGE_KINDS, imagesOf, isOld } from "./images.js";
import { CATEGORY_COLOURS } from "./metar.js";
import { groupOf, SHAPE_GROUPS } from "./shapes.js";
import { choose, settings, state, watch } from "./state.js";
import { ALTITUDE_BANDS, bandColour } from "./symbols.js";
import { themed } from "./theme.js";

const ALTITUDES_FT = Array.from({ length: 12 }, (_, index) => 2000 * (index + 1));
const ICING_FIELDS = { severity: "Severity", probability: "Probability", large_droplets: "Large droplets" };

const span = (...children) => element("span", null, children);
const swatch = ([red, green, blue, alpha]) =>
  element("i.swatch", { style: { background: `rgb(${red} ${green} ${blue} / ${alpha / 255})` } });

const altitudes = element(
  "select",
  { ariaLabel: "Altitude", onchange: () => choose({ altitude: Number(altitudes.value) }) },
  ALTITUDES_FT.map((value) => element("option", { value })),
);
const fields = element(
  "select",
  { ariaLabel: "What of icing to show", onchange: () => choose({ icing: fields.value }) },
  Object.entries(ICING_FIELDS).map(([value, name]) => element("option", { value }, name)),
);
const [title, scale, others] = [element("div.title"), element("div.keys"), element("div.secondary")];
const choices = element("div.title", null, altitudes, fields);

function showChoices(kind) {
  choices.hidden = kind !== "icing" && kind !== "turbulence";
  fields.hidden = kind !== "icing";
  ALTITUDES_FT.forEach((feet, index) => {
    const received = imagesOf(kind).some((image) => image.altitude_ft === feet);
    fill(altitudes.options[index], number(feet, "ft"), !received && " (no data)");
  });
  if (altitudes.value !== String(settings.altitude)) altitudes.value = settings.altitude;
  if (fields.value !== settings.icing) fields.value = settings.icing;
}

function showTitle() {
  const [kind, image] = [chosenKind(), chosenImage()];
  if (kind === "none") return fill(title, element("b.muted", null, "Weather image switched off"));
  fill(
    title,
    element("b", null, IMAGE_KINDS[kind].name),
    image
      ? element(isOld(image) ? "span.badge.warning" : "span.badge.muted", null, ageText(image))
      : element("span.badge.warning", null, "no data received"),
    element("span.note", null, state.grid && state.pointer && `Here: ${state.grid.describe(state.pointer)}`),
  );
}

/** Shorter labels: a unit that they all share is given once. */
function scaleOf({ legend: { title }, entries }) {
  const distinct = [...new Map(entries.filter(Boolean).map((entry) => [entry.label, entry])).values()];
  const unit = ["dBZ", "ft", "%"].find((word) => distinct.at(-1).label.includes(` ${word}`));
  const short = (label) =>
    label
      .replace(` ${unit}`, "")
      .replace(/(\d) to (\d)/, "$1–$2")
      .replace("up to ", "≤")
      .replace("below ", "<")
      .replace(" and more", "+");
  const measure = [unit, title.split(", ")[1]].filter(Boolean).join(" ");
  return [
    distinct.map(({ label, rgba }) => span(swatch(rgba), short(label))),
    measure && element("span.muted", null, measure),
  ];
}

function show() {
  const kind = chosenKind();
  showTitle();
  showChoices(kind);
  fill(
    scale,
    state.grid && scaleOf(state.grid),
    kind !== "none" && span(element("i.swatch.hatched"), "no data"),
  );

  const isDrawn = (key) =>
    settings[key] && state.shapes.some(({ properties }) => groupOf(properties.kind) === key);
  const areas = Object.keys(SHAPE_GROUPS).filter(isDrawn).reverse();
  const row = (name, pairs) =>
    element(
      "div.keys",
      null,
      element("span.muted", null, name),
      pairs.map(([text, colour]) => span(dot(colour), text)),
    );
  fill(
    others,
    row(
      "Feet",
      ALTITUDE_BANDS.map((band) => [band[1], bandColour(band)]),
    ),
    settings.metars && row("METARs", [...Object.entries(CATEGORY_COLOURS), ["unknown", themed("muted")]]),
    areas.length > 0 &&
      row(
        "Areas",
        areas.map((key) => [SHAPE_GROUPS[key].name, SHAPE_GROUPS[key].colour]),
      ),
  );
}

export function startLegend() {
  byId("legend").append(title, choices, scale, others);
  watch(`weather shapes grid image altitude icing metars theme ${Object.keys(SHAPE_GROUPS).join(" ")}`, show);
  watch("pointer", showTitle);
  show();
}
