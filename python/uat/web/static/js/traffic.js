// Aircraft, their trails, ground stations and the receiver, on the map.

import { number } from "./format.js";
import { beside } from "./overlay.js";
import { isSelected, settings, state } from "./state.js";
import { altitudeColour, circle, NO_HEADING, SOURCES, STATION } from "./symbols.js";
import { themed } from "./theme.js";

const FADE_AFTER_S = 20;
const CLIMBING_FPM = 300;
const RINGS_NM = [25, 50, 100];
export const METRES_PER_NM = 1852;

const SHAPES = Object.fromEntries(
  Object.entries(SOURCES).map(([key, { shape }]) => [key, new Path2D(shape)]),
);
const [DIAMOND, TOWER] = [new Path2D(NO_HEADING), new Path2D(STATION)];
const [RING, SITE] = [new Path2D(circle(15)), new Path2D(circle(4))];

export const isIcao = (aircraft) => aircraft.id.length === aircraft.address.length;
export const nameOf = (aircraft) => aircraft.call_sign ?? (isIcao(aircraft) ? "" : "~") + aircraft.address;
export const isPlaced = (thing) => thing.latitude_deg != null;
export const isFaded = (aircraft) => (aircraft.position_seen_s ?? aircraft.seen_s) > FADE_AFTER_S;
export const stationName = (station) => (station.tisb_site_id ? `Site ${station.tisb_site_id}` : "Station");

export function altitudeText({ altitude_ft, on_ground, vertical_rate_fpm: rate }) {
  if (on_ground) return "ground";
  const trend = rate >= CLIMBING_FPM ? "↑" : rate <= -CLIMBING_FPM ? "↓" : "";
  return altitude_ft == null ? null : trend + number(altitude_ft);
}

/** The trails with the latest positions added, which spares asking the server for them every second. */
export function extendTrails(trails, aircraft) {
  return new Map(
    aircraft.filter(isPlaced).map(({ id, latitude_deg, longitude_deg, altitude_ft }) => {
      const trail = trails.get(id) ?? [];
      const moved = trail.at(-1)?.[0] !== latitude_deg || trail.at(-1)[1] !== longitude_deg;
      return [id, moved ? [...trail, [latitude_deg, longitude_deg, altitude_ft]] : trail];
    }),
  );
}

export function paintTrails(frame) {
  const { context } = frame;
  for (const [id, trail] of state.trails) {
    const selected = isSelected("aircraft", id);
    if (!selected && !settings.showTrails) continue;
    Object.assign(context, { lineWidth: selected ? 2.5 : 1.5, globalAlpha: selected ? 1 : 0.65 });
    const middle = beside(frame.middle, trail.at(-1)[1]);
    let colour = null;
    for (const [latitude, longitude, feet] of trail) {
      const { x, y } = frame.point(latitude, longitude, middle);
      if (colour) context.lineTo(x, y);
      if (colour === altitudeColour(feet)) continue;
      if (colour) context.stroke();
      context.strokeStyle = colour = altitudeColour(feet);
      context.beginPath();
      context.moveTo(x, y);
    }
    context.stroke();
  }
  context.globalAlpha = 1;
}

function aircraftLabel(aircraft, alarm) {
  const name = nameOf(aircraft) + (aircraft.range_check === "confirmed" ? " ✓" : "");
  return [
    { text: name, colour: themed("text"), bold: true },
    { text: altitudeText(aircraft), colour: altitudeColour(aircraft.altitude_ft) },
    { text: alarm, colour: themed("bad"), bold: true },
  ].filter(({ text }) => text);
}

export function paintAircraft(frame) {
  for (const aircraft of state.aircraft.filter(isPlaced)) {
    const point = frame.point(aircraft.latitude_deg, aircraft.longitude_deg);
    if (!frame.shows(point)) continue;
    const selected = isSelected("aircraft", aircraft.id);
    const alarm = aircraft.range_check === "suspect" ? "SUSPECT" : aircraft.emergency && "EMERGENCY";
    const degrees = aircraft.track_deg ?? aircraft.heading_deg;

    if (alarm) frame.symbol(RING, point, { stroke: themed("bad"), dash: [4, 4] });
    else if (selected) frame.symbol(RING, point, { stroke: themed("accent") });
    frame.symbol(degrees == null ? DIAMOND : SHAPES[aircraft.source], point, {
      fill: altitudeColour(aircraft.altitude_ft),
      width: 3,
      degrees: degrees ?? 0,
      opacity: isFaded(aircraft) ? 0.45 : 1,
    });
    frame.target(point, { type: "aircraft", id: aircraft.id }, 10);

    const always = selected || Boolean(alarm);
    if (always || settings.showLabels) {
      frame.label(point, aircraftLabel(aircraft, alarm), {
        gap: always ? 19 : 14,
        priority: 10 + always,
        always,
      });
    }
  }
}

export function paintStations(frame) {
  for (const station of state.stations) {
    const point = frame.point(station.latitude_deg, station.longitude_deg);
    if (isSelected("station", station.id)) frame.symbol(RING, point, { stroke: themed("accent") });
    frame.symbol(TOWER, point, { fill: themed("accent"), width: 3 });
    frame.target(point, { type: "station", id: station.id }, 8);
    frame.label(point, [{ text: stationName(station), colour: themed("accent") }], { gap: 11, priority: 8 });
  }
}

/** Draw a circle on the ground, unless it would be too small to read. The result is its northern point. */
function paintCircle(frame, site, metres, style) {
  const bounds = L.latLng(site.latitude_deg, site.longitude_deg).toBounds(2 * metres);
  const [top, bottom] = [bounds.getNorth(), bounds.getSouth()].map((edge) =>
    frame.point(edge, site.longitude_deg),
  );
  const radius = (bottom.y - top.y) / 2;
  if (radius < (style.dash ? 8 : 30) || radius > 3000) return null;
  frame.symbol(new Path2D(circle(radius)), top.add([0, radius]), { width: 1, ...style });
  return top;
}

export function paintReceiver(frame) {
  const site = state.status?.receiver;
  if (!site) return;
  for (const range of RINGS_NM) {
    const top = paintCircle(frame, site, range * METRES_PER_NM, { stroke: themed("muted"), opacity: 0.3 });
    if (top) frame.label(top, [{ text: `${range} NM`, colour: themed("muted") }], { gap: 3, priority: 4 });
  }
  const point = frame.point(site.latitude_deg, site.longitude_deg);
  const lines = [{ text: "Receiver", colour: themed("muted") }];
  const isFix = site.source !== "given";
  if (site.source === "uplinks") {
    paintCircle(frame, site, site.error_m, { stroke: themed("accent"), dash: [4, 4] });
    lines.push({ text: `coarse, ±${number(site.error_m, "m")}`, colour: themed("warning") });
  }
  frame.symbol(SITE, point, { fill: themed("text"), stroke: themed("accent"), width: 5 });
  frame.label(point, lines, { gap: 9, priority: isFix ? 12 : 6, always: isFix });
}
