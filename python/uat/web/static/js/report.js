// One text report or notice, as it appears in a list.

import { findAirport } from "./airports.js";
import { badge, element } from "./dom.js";
import { ago, capital, observedAgo, words } from "./format.js";
import { CATEGORY_COLOURS } from "./metar.js";
import { shapesOf } from "./shapes.js";
import { state } from "./state.js";

const NAMES = { g_airmet: "G-AIRMET", winds: "Winds aloft", outage: "Outage", text: "Other" };

export const kindName = (kind) => NAMES[kind] ?? kind.toUpperCase();

function categoryBadge(location) {
  const category = state.observations.get(location)?.category;
  return category && badge(category, CATEGORY_COLOURS[category]);
}

/** A G-AIRMET has no text, so its hazards stand in. */
function textOf(report) {
  const hazards = shapesOf(report.id).map(({ properties: { element, qualifiers } }) =>
    [capital(words(element ?? "area")).replace("Ifr", "IFR"), qualifiers && words(qualifiers)]
      .filter(Boolean)
      .join(": "),
  );
  return report.text?.trimEnd() || [...new Set(hazards)].join("\n");
}

function marked(text, terms) {
  if (!terms.length) return text;
  const escaped = terms.map((term) => term.replace(/[^\w]/g, "\\$&"));
  const parts = text.split(new RegExp(`(${escaped.join("|")})`, "i"));
  return parts.map((part, index) => (index % 2 ? element("mark", null, part) : part));
}

/** What to select so as to see a report on the map, if it has a place. A PIREP's location is only a guess. */
export function selectionOf({ id, kind, location }) {
  if (shapesOf(id).length) return { type: "report", id };
  const airport = kind !== "pirep" && findAirport(location);
  return airport ? { type: "airport", id: airport.id } : null;
}

/** `terms` are highlighted. With `linked`, a button carries the report's id. */
export function article(report, { terms = [], linked = false } = {}) {
  const observed = report.kind === "metar" || report.kind === "speci";
  return element(
    "article",
    null,
    element(
      "div.title",
      null,
      element("b", null, `${kindName(report.kind)} ${report.location}`),
      observed && categoryBadge(report.location),
      report.urgent && badge("urgent", "var(--bad)"),
      element("span.note", null, observed ? observedAgo(report.age_s, state.status) : ago(report.age_s)),
      linked && selectionOf(report) && element("button", { value: report.id }, "Map"),
    ),
    element("pre", null, marked(textOf(report), terms)),
  );
}
