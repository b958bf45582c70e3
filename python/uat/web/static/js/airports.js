// Airports on the map. Those with a current observation take the colour of its flight category.

import { CATEGORY_COLOURS } from "./metar.js";
import { isSelected, settings, state } from "./state.js";
import { circle } from "./symbols.js";
import { themed } from "./theme.js";

const FROM_ZOOM_BY_RANK = [7, 9, 10];
const [FIELD, SMALL, LARGE, RING] = [2, 2.5, 4.5, 10].map((radius) => new Path2D(circle(radius)));

export function readAirports(rows) {
  return new Map(
    rows.map(([id, name, latitude_deg, longitude_deg, rank]) => [
      id,
      { id, name, latitude_deg, longitude_deg, rank },
    ]),
  );
}

/** Reports name an airport with or without the region's letter: KSFO or SFO, PANC or ANC. */
export function findAirport(location) {
  return ["", "K", "P"].map((prefix) => state.airports.get(prefix + location)).find(Boolean);
}

export function paintAirports(frame) {
  const view = frame.map.getBounds().pad(0.1);
  for (const airport of state.airports.values()) {
    if (airport.latitude_deg < view.getSouth() || airport.latitude_deg > view.getNorth()) continue;
    const observation = settings.metars && state.observations.get(airport.id);
    const selected = isSelected("airport", airport.id);
    const fromZoom = FROM_ZOOM_BY_RANK[airport.rank];
    if (!observation && !selected && !(settings.showAirports && frame.zoom >= fromZoom)) continue;
    const point = frame.point(airport.latitude_deg, airport.longitude_deg);
    if (!frame.shows(point)) continue;

    if (selected) frame.symbol(RING, point, { stroke: themed("accent") });
    if (observation) {
      const fill = CATEGORY_COLOURS[observation.category] ?? themed("muted");
      frame.symbol(frame.zoom < 7 ? SMALL : LARGE, point, { fill, width: frame.zoom < 7 ? 1 : 3 });
    } else {
      frame.symbol(FIELD, point, { stroke: themed("airport"), width: 1 });
    }
    frame.target(point, { type: "airport", id: airport.id }, observation ? 4 : 0);

    if (frame.zoom >= (observation ? 8 : Math.max(8, fromZoom))) {
      const line = {
        text: airport.rank === 2 ? airport.id.replace(/^K/, "") : airport.id,
        colour: themed(observation ? "muted" : "airport"),
      };
      frame.label(point, [line], { gap: 7, priority: observation ? 5 : 3 - airport.rank });
    }
  }
}
