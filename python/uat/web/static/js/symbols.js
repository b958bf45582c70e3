// How traffic is told apart: the shape gives the source, and the colour gives the altitude.

import { isLight } from "./theme.js";

/** SVG paths that point north. */
export const SOURCES = {
  adsb: {
    name: "ADS-B",
    shape:
      "M0-11Q1.7-10 1.7-6V-3.5L10.5 1V3.5L1.7 1.5 1.2 7 4.5 9.2V11L0 10-4.5 11V9.2L-1.2 7-1.7 1.5-10.5 3.5V1L-1.7-3.5V-6Q-1.7-10 0-11Z",
  },
  adsr: { name: "ADS-R", shape: "M0-10 7.5 9 0 4.5-7.5 9Z" },
  tisb: { name: "TIS-B", shape: "M0-10 7.5 9 0 4.5-7.5 9ZM0-3.5-3.2 4.3 0 2.3 3.2 4.3Z" },
  mlat: { name: "MLAT", shape: "M0-10 7.5 9H-7.5Z" },
  mode_s: { name: "Mode S" }, // it has no position to be drawn at
};
export const LINKS = { uat: "978 MHz", 1090: "1090 MHz" };
export const NO_HEADING = "M0-6 6 0 0 6-6 0Z";
export const STATION =
  "M0-3 5.5 9H-5.5ZM0-8.5A3 3 0 0 0 0-2.5A3 3 0 0 0 0-8.5ZM-5-11Q-11-5.5-5 0Q-7-5.5-5-11ZM5-11Q11-5.5 5 0Q7-5.5 5-11Z";

export const circle = (radius) =>
  `M${radius} 0A${radius} ${radius} 0 1 0 ${-radius} 0A${radius} ${radius} 0 1 0 ${radius} 0Z`;

/** The lowest altitude in feet, a name, and a colour for the dark map and for the light one. */
export const ALTITUDE_BANDS = [
  [-Infinity, "<2,000", "#ffb070", "#d9600a"],
  [2000, "2,000+", "#fff0b3", "#9a7b00"],
  [5000, "5,000+", "#7df5e0", "#008f86"],
  [9000, "9,000+", "#79bcff", "#1766d1"],
  [14000, "14,000+", "#cfa8ff", "#7d3ad6"],
];

export const bandColour = (band) => band[isLight() ? 3 : 2];

export function altitudeColour(feet) {
  return feet == null ? "#8d99a8" : bandColour(ALTITUDE_BANDS.findLast(([lowest]) => feet >= lowest));
}

export const RANGE_CHECKS = {
  confirmed: { mark: "✓", tone: "good", meaning: "The time of arrival agrees with the reported position." },
  suspect: { mark: "!", tone: "bad", meaning: "The time of arrival contradicts the reported position." },
  unchecked: { mark: "–", tone: "muted", meaning: "The reported position has not been checked." },
};
