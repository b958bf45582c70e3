// The lists of aircraft and ground stations.

import { byId, dot, element } from "./dom.js";
import { duration, number, position } from "./format.js";
import { state, watch } from "./state.js";
import { altitudeColour, RANGE_CHECKS, SOURCES } from "./symbols.js";
import { Table } from "./table.js";
import { altitudeText, isFaded, nameOf, stationName } from "./traffic.js";

const numeric = (title, hint, field) => ({
  title,
  hint,
  key: (item) => item[field],
  cell: (item) => number(item[field]),
});
const NEAR_NM = 10; // within this, tenths matter
const RANGE = {
  ...numeric("NM", "Distance from the receiver", "range_nm"),
  className: "needs-site",
  cell: ({ range_nm }) => number(range_nm, "", range_nm < NEAR_NM ? 1 : 0),
};
const SEEN = { title: "Seen", key: (item) => item.seen_s, cell: (item) => duration(item.seen_s) };

function verdict({ range_check }) {
  const { mark, tone, meaning } = RANGE_CHECKS[range_check];
  const text = range_check === "suspect" ? range_check : mark;
  return element(`span.${tone}`, { title: meaning, ariaLabel: range_check }, text);
}

const sourceName = ({ source, links }) => SOURCES[source].name + (links[0] === "uat" ? "" : " 1090");

const AIRCRAFT_COLUMNS = [
  {
    title: "Aircraft",
    key: nameOf,
    cell: (item) => [
      dot(altitudeColour(item.altitude_ft)),
      element(item.emergency ? "span.bad" : "span", null, nameOf(item)),
    ],
  },
  {
    title: "Source",
    key: sourceName,
    cell: (item) => element("span.muted", null, sourceName(item)),
  },
  {
    title: "Feet",
    hint: "Altitude",
    key: (item) => (item.on_ground ? -1e4 : item.altitude_ft),
    cell: altitudeText,
  },
  numeric("Knots", "Ground speed", "ground_speed_kt"),
  RANGE,
  { title: "Check", hint: "Range validation", key: (item) => item.range_check, cell: verdict },
  { ...SEEN, className: "needs-room" },
];

const STATION_COLUMNS = [
  { title: "Station", key: (item) => item.tisb_site_id, cell: stationName },
  { title: "Position", key: (item) => item.latitude_deg, cell: (item) => position(item, 2) },
  RANGE,
  numeric("Uplinks", "Messages heard", "messages"),
  SEEN,
];

export function startTrafficPanel() {
  const aircraft = new Table(byId("aircraft"), "aircraft", AIRCRAFT_COLUMNS, isFaded);
  const stations = new Table(byId("stations"), "station", STATION_COLUMNS);
  watch("aircraft stations selected panel", () => {
    byId("traffic-count").textContent = state.aircraft.length;
    if (state.panel !== "traffic") return;
    byId("traffic").classList.toggle("no-site", !state.status?.receiver);
    aircraft.show(state.aircraft);
    stations.show(state.stations);
    byId("no-aircraft").hidden = state.aircraft.length > 0;
    byId("no-stations").hidden = state.stations.length > 0;
  });
}
