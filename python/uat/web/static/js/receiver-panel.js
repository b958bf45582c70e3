// The receiver's health.

import { chart } from "./chart.js";
import { byId, dot, element, facts, fill, heading, note } from "./dom.js";
import { capital, DASH, number, signed, words } from "./format.js";
import { state, watch } from "./state.js";
import { themed } from "./theme.js";

const figure = (name, value) =>
  element("div", null, element("span.note", null, name), element("b", null, value ?? DASH));

function key(axes, names = ["Aircraft", "Uplinks"]) {
  const item = (colour, text) => element("span", null, dot(themed(colour)), text);
  return element(
    "div.keys",
    null,
    item("accent", names[0]),
    item("warning", names[1]),
    element("span.muted", null, axes),
  );
}

function series(history, field, colour) {
  const known = history.filter((sample) => sample[field] != null);
  return { colour: themed(colour), points: known.map((sample) => [-sample.age_s / 60, sample[field]]) };
}

function rates({ history }) {
  if (!history.length) return note("Nothing has been timed yet.");
  const lines = [series(history, "downlinks_per_s", "accent"), series(history, "uplinks_per_s", "warning")];
  return [chart("Message rates", lines, { fromZero: true, xSpan: 0.1 }), key("per second, against minutes")];
}

function noise({ history }) {
  const line = series(history, "noise_dbfs", "good");
  return (
    line.points.length > 1 && [
      heading("Noise floor"),
      chart("Noise floor", [line], { height: 70, ySpan: 3, xSpan: 0.1 }),
      note("dBFS, against minutes"),
    ]
  );
}

function interference({ interference }) {
  if (!interference?.spectrum.length) return null;
  const line = (field, colour) => ({
    colour: themed(colour),
    points: interference.spectrum.map((band) => [band.offset_hz / 1e3, band[field]]),
  });
  const lines = [line("heard_dbfs", "warning"), line("left_dbfs", "accent")];
  return [
    heading("Interference"),
    facts([
      ["Costs about", number(interference.loss_db, "dB", 1)],
      ["Time under pulses", number(100 * interference.pulse_share, "%", 1)],
      ["Channel filtered out", number(100 * interference.excised_share, "%", 1)],
    ]),
    chart("Spectrum of the noise", lines, { height: 120, ySpan: 10 }),
    key("dBFS, against kHz from 978 MHz", ["Left", "Removed"]),
  ];
}

function levels({ levels }) {
  if (!state.status?.receiver) return note("Give --lat and --lon, --gpsd or --nmea to see this.");
  if (!levels.length) return note("No message has had both a level and a position.");
  const cloud = (kind, colour) => ({
    colour: themed(colour),
    points: levels
      .filter((sample) => sample.kind === kind)
      .map((sample) => [sample.range_nm, sample.level_dbfs]),
  });
  const clouds = [cloud("downlink", "accent"), cloud("uplink", "warning")];
  return [
    chart("Level against range", clouds, { height: 140, dots: true, xSpan: 10, ySpan: 10 }),
    key("dBFS, against NM"),
  ];
}

/** A row for each second. Stations move on by one slot a second, so each of their channels is a diagonal. */
function slots({ uplink_slots }) {
  if (!uplink_slots.some((heard) => heard.length)) return note("None lately.");
  const numbers = Array.from({ length: 32 }, (_, index) => index + 1);
  const row = (heard) => numbers.map((slot) => element(heard.includes(slot) ? "i.heard" : "i"));
  const scale = numbers.map((slot) => element("span", null, (slot === 1 || slot % 4 === 0) && slot));
  const grid = element(
    "div.slots",
    { role: "img", ariaLabel: `Last second: ${uplink_slots.at(-1)}` },
    uplink_slots.map(row),
    scale,
  );
  return [
    grid,
    note(
      "One row a second, the latest at the bottom. A station's channel is a diagonal, and a gap in it a lost uplink.",
    ),
  ];
}

function show() {
  const { health } = state;
  if (!health) return;
  const entries = (mapping, format) =>
    Object.entries(mapping).map(([name, value]) => [capital(words(name)), format(value)]);
  fill(
    byId("receiver"),
    element(
      "div.figures",
      null,
      figure("Aircraft messages", number(health.downlinks_per_s, "/s", 1)),
      figure("Uplinks", number(health.uplinks_per_s, "/s", 1)),
      figure("Noise floor", number(health.noise_dbfs, "dBFS", 1)),
      figure("Crystal error", signed(health.ppm_error, "ppm", 1)),
    ),
    health.advice && element("p.warning", null, capital(health.advice)),
    facts([
      [
        "Clipped samples",
        health.clipped_fraction == null ? null : number(100 * health.clipped_fraction, "%", 2),
      ],
      ...entries(health.notes, String),
    ]),
    interference(health),
    [heading("Message rates"), rates(health), noise(health)],
    [heading("Level against range"), levels(health)],
    [heading("Uplink slots heard"), slots(health)],
    [heading("Totals"), facts(entries(health.totals, number))],
  );
}

export const startReceiverPanel = () => watch("health theme", show);
