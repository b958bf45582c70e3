// Which weather image is on the map.

import { ago, observedAgo } from "./format.js";
import { settings, state } from "./state.js";

/** An observation is called old after `oldAfterS`. The kinds without one are forecasts. */
export const IMAGE_KINDS = {
  nexrad_regional: { name: "Regional radar", oldAfterS: 10 * 60 },
  nexrad_conus: { name: "National radar", oldAfterS: 30 * 60 },
  lightning: { name: "Lightning", oldAfterS: 15 * 60 },
  cloud_tops: { name: "Cloud tops" },
  icing: { name: "Icing" },
  turbulence: { name: "Turbulence" },
};

export const imagesOf = (kind) => state.weather.images.filter((image) => image.kind === kind);

/** A key of IMAGE_KINDS, or "none". Until the user chooses, it is the best radar there is. */
export function chosenKind() {
  if (settings.image === "none" || settings.image in IMAGE_KINDS) return settings.image;
  return !imagesOf("nexrad_regional").length && imagesOf("nexrad_conus").length
    ? "nexrad_conus"
    : "nexrad_regional";
}

export function chosenImage() {
  return imagesOf(chosenKind()).find(
    ({ altitude_ft }) => altitude_ft === null || altitude_ft === settings.altitude,
  );
}

export const isOld = (image) => (image.age_s ?? Infinity) > IMAGE_KINDS[image.kind].oldAfterS;

export const isForecast = (image) => !IMAGE_KINDS[image.kind].oldAfterS;

export function ageText(image) {
  if (!isForecast(image)) return observedAgo(image.age_s, state.status);
  return Math.abs(image.age_s) < 60
    ? "forecast for now"
    : `forecast for ${ago(image.age_s).replace(/^in (.*)/, "$1 ahead")}`;
}
