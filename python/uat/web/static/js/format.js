// Numbers and times as people read them. Whatever is unknown stays null.

export const DASH = "–";

const FORMATS = [0, 1, 2].map(
  (digits) =>
    new Intl.NumberFormat("en-US", {
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
      signDisplay: "negative",
    }),
);

export const number = (value, unit = "", digits = 0) =>
  value == null ? null : `${FORMATS[digits].format(value)} ${unit}`.trim();

export const signed = (value, unit, digits) =>
  value > 0 ? `+${number(value, unit, digits)}` : number(value, unit, digits);

export const degrees = (value) =>
  value == null ? null : `${String(Math.round(value) % 360).padStart(3, "0")}°`;

export function position({ latitude_deg: north, longitude_deg: east }, digits = 4) {
  if (north == null) return null;
  const part = (value, letters) => `${Math.abs(value).toFixed(digits)}°${letters[+(value < 0)]}`;
  return `${part(north, "NS")} ${part(east, "EW")}`;
}

export function duration(seconds) {
  if (seconds == null) return null;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${Math.floor(seconds)} s`;
  if (minutes < 100) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.round(minutes / 60)} h` : `${Math.round(minutes / 1440)} days`;
}

export function ago(seconds) {
  if (seconds == null) return null;
  return seconds < 0 ? `in ${duration(-seconds)}` : `${duration(seconds)} ago`;
}

/** The age of an observation. If the time is only estimated from the weather, it is the least possible. */
export function observedAgo(seconds, status) {
  if (seconds == null) return "age unknown";
  return status?.time_source === "weather" ? `${ago(seconds)} or more` : ago(seconds);
}

/** `snake_case` as words. */
export const words = (name) => name.replaceAll("_", " ");
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
