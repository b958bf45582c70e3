// All that is known of whatever is selected.

import { getReports, serial } from "./api.js";
import { byId, element, facts, fill, heading, note } from "./dom.js";
import { ago, capital, degrees, number, position, signed, words } from "./format.js";
import { article, kindName } from "./report.js";
import { shapesOf } from "./shapes.js";
import { state, update, watch } from "./state.js";
import { LINKS, RANGE_CHECKS, SOURCES } from "./symbols.js";
import { isIcao, METRES_PER_NM, nameOf, stationName } from "./traffic.js";

const LISTED_PRODUCTS = {
  8: "TFRs",
  11: "AIRMETs",
  12: "SIGMETs",
  14: "G-AIRMETs",
  15: "CWAs",
  16: "TRAs",
  17: "TMOAs",
};
const AIRPORT_KINDS = ["metar", "speci", "taf", "winds", "notam"];

/** The reports that belong to `selected`, once they have been fetched. */
let fetched = { selected: null, reports: [] };

const title = (text) => element("h3", null, text);
const gone = (what) => [title(what), note("It is no longer being received.")];
const sighting = (thing) =>
  thing.range_nm == null ? null : `${number(thing.range_nm, "NM", 1)}, ${degrees(thing.bearing_deg)}`;

function aircraftView(id) {
  const it = state.aircraft.find((each) => each.id === id);
  if (!it) return gone("Aircraft");
  const check = RANGE_CHECKS[it.range_check];
  const inferred = it.address_qualifier === 2 && it.links[0] === "uat" ? "probably " : "";
  return [
    title(nameOf(it)),
    note([inferred + SOURCES[it.source].name, it.category].filter(Boolean).join(" · ")),
    it.emergency && element("span.badge.bad", null, `Emergency: ${words(it.emergency)}`),
    it.ident && element("span.badge.warning", null, "Ident"),
    facts([
      ["Address", it.address + (isIcao(it) ? "" : " (not ICAO)")],
      ["Heard on", it.links.map((link) => LINKS[link]).join(" and ")],
      ["Squawk", it.squawk],
      ["Pressure altitude", it.on_ground ? "on the ground" : number(it.pressure_altitude_ft, "ft")],
      ["Geometric altitude", number(it.geometric_altitude_ft, "ft")],
      ["Selected altitude", number(it.selected_altitude_ft, "ft")],
      ["Vertical rate", signed(it.vertical_rate_fpm, "ft/min")],
      ["Ground speed", number(it.ground_speed_kt, "kt")],
      ["Track", degrees(it.track_deg)],
      ["Heading", degrees(it.heading_deg)],
      ["Position", position(it) ?? "unknown"],
      ["From the receiver", sighting(it)],
      ["NIC, NACp", `${it.nic}, ${it.nac_p ?? "unknown"}`],
      ["Level", number(it.level_dbfs, "dBFS", 1)],
      ["Messages", `${number(it.messages)}, last ${ago(it.seen_s)}`],
      ["Range check", element(`span.badge.${check.tone}`, null, it.range_check)],
      ["Range error", it.range_error_m == null ? null : signed(it.range_error_m / METRES_PER_NM, "NM", 2)],
    ]),
    note(check.meaning),
  ];
}

function listState({ complete, overflow, listed, missing }) {
  if (complete) return listed ? `all ${listed}` : "none in range";
  return element(
    "span.warning",
    null,
    `${listed - missing.length} of ${listed}${overflow ? " and more" : ""}`,
  );
}

function stationView(id) {
  const it = state.stations.find((each) => each.id === id);
  if (!it) return gone("Ground station");
  const lists = state.weather.completeness.filter(({ station }) => station === id);
  return [
    title(stationName(it)),
    note("Ground station"),
    facts([
      ["Position", position(it)],
      ["From the receiver", sighting(it)],
      ["Keeps UTC", it.utc_coupled ? "yes" : "no"],
      ["Level", number(it.level_dbfs, "dBFS", 1)],
      ["Uplinks", `${number(it.messages)}, last ${ago(it.seen_s)}`],
    ]),
    heading("Received, of what it lists"),
    lists.length
      ? facts(
          lists.map((list) => [
            LISTED_PRODUCTS[list.product_id] ?? `Product ${list.product_id}`,
            listState(list),
          ]),
        )
      : note("No report list has been heard."),
  ];
}

function windText({ speed, gust, unit, degrees: from }) {
  return speed
    ? `${degrees(from) ?? "variable"}, ${speed}${gust ? ` gusting ${gust}` : ""} ${unit.toLowerCase()}`
    : "calm";
}

function airportView(id, reports) {
  const weather = state.observations.get(id);
  const rank = ({ kind }) => AIRPORT_KINDS.indexOf(kind);
  return [
    title(id),
    note(state.airports.get(id).name),
    weather
      ? facts([
          ["Wind", weather.wind && windText(weather.wind)],
          ["Visibility", weather.miles == null ? "not reported" : `${Number(weather.miles.toFixed(2))} SM`],
          [
            "Ceiling",
            weather.ceiling === Infinity ? "none" : (number(weather.ceiling, "ft") ?? "not reported"),
          ],
          ["Temperature", number(weather.temperature, "°C")],
          ["Dew point", number(weather.dewPoint, "°C")],
        ])
      : note("No current observation has been received."),
    [...reports].sort((a, b) => rank(a) - rank(b)).map((report) => article(report)),
  ];
}

function shapeFacts({ properties: shape, geometry }) {
  const height = (feet, datum) =>
    feet == null || geometry.type === "Point" ? null : `${number(feet, "ft")} ${datum ?? ""}`;
  const time = (iso) => iso && `${iso.slice(0, 10)} ${iso.slice(11, 16)}Z`;
  return [
    [
      "Hazard",
      shape.element && shape.element !== "tfr" ? capital(words(shape.element)).replace("Ifr", "IFR") : null,
    ],
    ["Radius", number(shape.radius_nm, "NM", 1)],
    ["Top", height(shape.ceiling_ft, shape.ceiling_datum)],
    ["Bottom", height(shape.floor_ft, shape.floor_datum)],
    ["From", time(shape.start)],
    ["Until", time(shape.end)],
  ];
}

function reportView(id, [report]) {
  const shapes = shapesOf(id);
  if (!shapes.length) return gone("Notice");
  const distinct = new Map(shapes.map(shapeFacts).map((pairs) => [String(pairs), pairs]));
  return [
    title(kindName(shapes[0].properties.kind)),
    [...distinct.values()].map(facts),
    report && article(report),
  ];
}

const VIEWS = { aircraft: aircraftView, station: stationView, airport: airportView, report: reportView };

function show() {
  const { selected } = state;
  byId("detail").hidden = !selected;
  if (!selected) return;
  fill(
    byId("detail-body"),
    VIEWS[selected.type](selected.id, fetched.selected === selected ? fetched.reports : []),
  );
}

async function fetchReports() {
  const { selected } = state;
  if (selected?.type !== "airport" && selected?.type !== "report") return;
  const { id } = selected;
  const conditions =
    selected.type === "report" ? { id } : { location: [id, id.slice(1)], kind: AIRPORT_KINDS };
  fetched = { selected, reports: (await getReports(conditions)).reports };
  show();
}

export function startDetail() {
  const close = () => update({ selected: null });
  byId("close-detail").onclick = close;
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  watch("selected aircraft weather", show);
  watch("selected weather", serial(fetchReports));
}
