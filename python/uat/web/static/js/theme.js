// Light or dark, and the style sheet's colours for what is drawn on a canvas.

import { settings } from "./state.js";

const cache = new Map();

export function isLight() {
  return settings.theme ? settings.theme === "light" : matchMedia("(prefers-color-scheme: light)").matches;
}

export function applyTheme() {
  document.documentElement.dataset.theme = isLight() ? "light" : "dark";
  cache.clear();
}

/** The value of `--name` in theme.css. */
export function themed(name) {
  if (!cache.has(name))
    cache.set(name, getComputedStyle(document.documentElement).getPropertyValue(`--${name}`));
  return cache.get(name);
}
