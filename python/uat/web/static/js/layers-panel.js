// The choice of what the map shows.

import { byId, dot, element, fill, svg } from "./dom.js";
import { ageText, chosenKind, IMAGE_KINDS, imagesOf, isOld } from "./images.js";
import { CATEGORY_COLOURS } from "./metar.js";
import { groupOf, SHAPE_GROUPS } from "./shapes.js";
import { choose, settings, state, watch } from "./state.js";
import { circle, NO_HEADING, SOURCES, STATION } from "./symbols.js";

/** The products whose report lists tell whether a group has been received in full. */
const LISTED_PRODUCTS = { tfr: [8], airmet: [11], sigmet: [12, 15], g_airmet: [14] };

const warning = (text) => element("span.warning", null, text);

/** A row with an input, and a remark that follows the weather. */
function choice(input, label, remark = () => null) {
  const status = element("span.note");
  watch("weather observations shapes", () => fill(status, remark()));
  return element("label.choice", null, input, element("span", null, label), status);
}

function checkbox(key, label, remark) {
  const onchange = ({ target }) => choose({ [key]: target.checked });
  return choice(element("input", { type: "checkbox", checked: settings[key], onchange }), label, remark);
}

function imageChoice(kind, name) {
  const input = element("input", { type: "radio", name: "image", onchange: () => choose({ image: kind }) });
  watch("weather image", () => (input.checked = chosenKind() === kind));
  return choice(input, name, () => {
    const images = imagesOf(kind);
    if (!images.length) return kind !== "none" && warning("no data");
    if (images[0].altitude_ft !== null) return `${images.length} of 12 altitudes`;
    return isOld(images[0]) ? warning(ageText(images[0])) : ageText(images[0]);
  });
}

/** Having received none proves that there are none only if a station's list says so. */
function completeness(key) {
  const count = SHAPE_GROUPS[key].kinds.reduce((sum, kind) => sum + (state.weather.reports[kind] ?? 0), 0);
  const products = LISTED_PRODUCTS[key] ?? [];
  const lists = state.weather.completeness.filter(({ product_id }) => products.includes(product_id));
  const allListed =
    products.length && products.every((id) => lists.some(({ product_id }) => product_id === id));

  const drawn = state.shapes.map(({ properties }) => properties).filter(({ kind }) => groupOf(kind) === key);
  const undrawn = count - new Set(drawn.map(({ report }) => report)).size;
  const asText = undrawn > 0 ? `, ${undrawn} not drawn` : "";

  if (lists.some(({ complete }) => !complete)) return warning(`${count}, incomplete${asText}`);
  if (allListed) return count ? `${count}, complete${asText}` : "none in range";
  return count ? `${count} received${asText}` : warning("no data");
}

function symbol(name, d, style = { fill: "currentColor" }) {
  return element("span", null, svg("svg", { viewBox: "-13 -13 26 26" }, svg("path", { d, ...style })), name);
}

export function startLayersPanel() {
  fill(
    byId("image-choices"),
    Object.entries(IMAGE_KINDS).map(([kind, { name }]) => imageChoice(kind, name)),
    imageChoice("none", "None"),
  );
  fill(
    byId("report-choices"),
    checkbox("metars", [dot(CATEGORY_COLOURS.VFR), "METARs"], () =>
      state.observations.size ? `${state.observations.size} received` : warning("no data"),
    ),
    Object.entries(SHAPE_GROUPS)
      .reverse()
      .map(([key, { name, colour }]) => checkbox(key, [dot(colour), name], () => completeness(key))),
  );
  fill(
    byId("map-choices"),
    checkbox("showAirports", "Airports"),
    checkbox("showTrails", "Trails"),
    checkbox("showLabels", "Aircraft labels"),
    checkbox("tiles", "Online tiles", () => "needs the internet"),
  );
  fill(
    byId("symbols"),
    Object.values(SOURCES).map(({ name, shape }) => shape && symbol(name, shape)),
    symbol("Heading unknown", NO_HEADING),
    symbol("Ground station", STATION),
    symbol("Suspect range, or emergency", circle(10), {
      fill: "none",
      stroke: "var(--bad)",
      "stroke-width": 2,
      "stroke-dasharray": 4,
    }),
    Object.entries(CATEGORY_COLOURS).map(([name, fill]) => symbol(`METAR: ${name}`, circle(5), { fill })),
  );
}
