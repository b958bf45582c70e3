// The map that needs no internet: land, lakes and boundaries, drawn tile by tile.

import { themed } from "./theme.js";

const STYLES = {
  land: { fill: "land", stroke: "coast", width: 0.8 },
  counties: { stroke: "counties", width: 0.8, fromZoom: 7 },
  lakes: { fill: "water", stroke: "coast", width: 0.6 },
  states: { stroke: "states", width: 1, fromZoom: 3 },
  borders: { stroke: "borders", width: 1.2 },
};

/** The numbers in an encoded polyline; tools/make_base_map.py writes them. */
function* numbers(text) {
  let value = 0;
  let shift = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at) - 63;
    value |= (code & 31) << shift;
    shift += 5;
    if (code < 32) {
      yield value & 1 ? ~(value >> 1) : value >> 1;
      value = shift = 0;
    }
  }
}

/** A line's points and bounds, in pixels at zoom 0. */
function decode(text, stepsPerDegree) {
  const steps = [...numbers(text)];
  const points = [];
  for (let at = 0, east = 0, north = 0; at < steps.length; at += 2) {
    east += steps[at];
    north += steps[at + 1];
    points.push(L.CRS.EPSG3857.latLngToPoint(L.latLng(north / stepsPerDegree, east / stepsPerDegree), 0));
  }
  return { points, bounds: L.bounds(points) };
}

function trace(lines, view, scale, closed) {
  const path = new Path2D();
  for (const { points, bounds } of lines) {
    if (!bounds.intersects(view)) continue;
    const visible = closed ? L.PolyUtil.clipPolygon(points, view) : points;
    visible.forEach(({ x, y }, index) => path[index ? "lineTo" : "moveTo"](x * scale, y * scale));
    if (closed) path.closePath();
  }
  return path;
}

export class BaseMap extends L.GridLayer {
  constructor({ layers, steps_per_degree }) {
    super({ zIndex: 1, attribution: "Natural Earth, US Census, airportsdata" });
    this.lines = {};
    for (const name in STYLES) this.lines[name] = layers[name].map((text) => decode(text, steps_per_degree));
  }

  createTile(tile) {
    const size = this.getTileSize().x;
    const scale = 2 ** tile.z;
    const corner = L.point(tile.x * size, tile.y * size);
    const view = L.bounds(corner.divideBy(scale), corner.add([size, size]).divideBy(scale)).pad(0.02);

    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = Math.round(size * Math.min(devicePixelRatio, 2));
    const context = canvas.getContext("2d");
    context.scale(canvas.width / size, canvas.width / size);
    context.translate(-corner.x, -corner.y);
    context.lineJoin = "round";

    for (const [name, { fill, stroke, width, fromZoom = 0 }] of Object.entries(STYLES)) {
      if (tile.z < fromZoom) continue;
      const path = trace(this.lines[name], view, scale, Boolean(fill));
      if (fill) {
        context.fillStyle = themed(fill);
        context.fill(path);
      }
      context.strokeStyle = themed(stroke);
      context.lineWidth = width;
      context.stroke(path);
    }
    return canvas;
  }
}
