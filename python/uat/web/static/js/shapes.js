// TFRs, SIGMETs and the other notices that come with a shape.

import { beside } from "./overlay.js";
import { isSelected, settings, state, watch } from "./state.js";

const REACH_PX = 10;

/** By the setting that shows them. Later ones lie on top. */
export const SHAPE_GROUPS = {
  g_airmet: { name: "G-AIRMETs", kinds: ["g_airmet"], colour: "#27b3a8" },
  airmet: { name: "AIRMETs", kinds: ["airmet"], colour: "#9d8cff" },
  sigmet: { name: "SIGMETs and CWAs", kinds: ["sigmet", "cwa"], colour: "#ff9330", weight: 2 },
  notam: { name: "NOTAMs", kinds: ["notam", "tra", "tmoa"], colour: "#c9a227" },
  tfr: { name: "TFRs", kinds: ["tfr"], colour: "#ff4d5e", weight: 2, filled: true },
};

export const groupOf = (kind) =>
  Object.keys(SHAPE_GROUPS).find((key) => SHAPE_GROUPS[key].kinds.includes(kind));

export const shapesOf = (id) => state.shapes.filter(({ properties }) => properties.report === id);

/** The features, with each part moved to the copy of the world nearest to a longitude. */
export function shapesBeside(middle, features) {
  const moved = (part, near = middle) => {
    if (typeof part[0] === "number") return [beside(near, part[0]), part[1]];
    const start = typeof part[0][0] === "number" ? beside(middle, part[0][0]) : middle;
    return part.map((each) => moved(each, start));
  };
  return features.map(({ geometry, ...rest }) => ({
    ...rest,
    geometry: { ...geometry, coordinates: moved(geometry.coordinates) },
  }));
}

/** One that is yet to begin is dashed. */
function style({ properties: { kind, report, start }, geometry }) {
  const { colour, filled, weight = 1 } = SHAPE_GROUPS[groupOf(kind)];
  const selected = isSelected("report", report);
  const now = state.status?.time;
  return {
    color: colour,
    weight: selected ? 3.5 : weight,
    opacity: selected || weight > 1 ? 1 : 0.7,
    dashArray: start && now && start > now ? "6 6" : null,
    fill: !geometry.type.endsWith("LineString"),
    fillOpacity: selected || filled ? 0.16 : 0,
  };
}

const pointToLayer = (_, place) => L.circleMarker(place, { radius: 8, interactive: false });
const layer = L.geoJSON(null, { style, pointToLayer, interactive: false, smoothFactor: 0.6 });

export function addShapes(map) {
  layer.addTo(map);
  const order = Object.keys(SHAPE_GROUPS);

  let middle = 0;
  const draw = () => {
    middle = map.getCenter().lng;
    const shown = ({ properties }) =>
      settings[groupOf(properties.kind)] || isSelected("report", properties.report);
    const rank = ({ properties }) => order.indexOf(groupOf(properties.kind));
    const features = state.shapes.filter(shown).sort((a, b) => rank(a) - rank(b));
    layer.clearLayers().addData(shapesBeside(middle, features));
  };
  watch(`shapes selected ${order.join(" ")}`, draw);
  map.on("moveend", () => Math.abs(map.getCenter().lng - middle) > 45 && draw());
  watch("weather", () => layer.resetStyle());
}

/** The notice at a layer point. A large area answers only near its outline, or it would take every click. */
export function shapeAt(point) {
  const found = layer.getLayers().findLast((shape) => {
    if (shape.closestLayerPoint?.(point)?.distance < REACH_PX) return true;
    const solid = shape instanceof L.CircleMarker || shape.options.fillOpacity > 0;
    return solid && shape.options.fill && shape.getElement().isPointInFill(new DOMPoint(point.x, point.y));
  });
  return found && { type: "report", id: found.feature.properties.report };
}
