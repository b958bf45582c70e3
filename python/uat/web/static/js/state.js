// What the page knows, and who wants to hear when it changes.

const SETTINGS_KEY = "gr-uat";
const listeners = new Map();

/** The latest answers of the API, and what is selected: `{ type, id }` or null. */
export const state = {
  status: null,
  input: null,
  lostAt: null,
  health: null,
  aircraft: [],
  stations: [],
  trails: new Map(),
  weather: { images: [], reports: {}, completeness: [], clients: [] },
  shapes: [],
  observations: new Map(),
  airports: new Map(),
  grid: null,
  pointer: null,
  panel: null,
  selected: null,
};

/** The user's choices, which the browser remembers. */
export const settings = {
  theme: null,
  image: null,
  altitude: 8000,
  icing: "severity",
  metars: true,
  tfr: true,
  sigmet: true,
  airmet: true,
  g_airmet: false,
  notam: false,
  showAirports: true,
  showTrails: true,
  showLabels: true,
  tiles: false,
  ...stored(),
};

function stored() {
  try {
    return JSON.parse(localStorage.getItem(SETTINGS_KEY));
  } catch {
    return {};
  }
}

/** Call `listener` whenever one of the space-separated keys of `state` or `settings` changes. */
export function watch(keys, listener) {
  for (const key of keys.split(" ")) listeners.set(key, [...(listeners.get(key) ?? []), listener]);
}

function announce(changes) {
  const interested = Object.keys(changes).flatMap((key) => listeners.get(key) ?? []);
  for (const listener of new Set(interested)) listener();
}

export function update(changes) {
  Object.assign(state, changes);
  announce(changes);
}

export function choose(changes) {
  Object.assign(settings, changes);
  announce(changes);
  try {
    localStorage.setItem(SETTINGS_KEY, JSON.stringify(settings));
  } catch {
    // Storage is switched off, so the choice lasts until the page is closed.
  }
}

export const isSelected = (type, id) => state.selected?.type === type && state.selected.id === id;
