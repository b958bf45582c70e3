// The map: its layers, where it looks, and what a click on it selects.

import { findAirport, paintAirports } from "./airports.js";
import { getData } from "./api.js";
import { BaseMap } from "./base-map.js";
import { byId, element, svg } from "./dom.js";
import { ImageLayer } from "./image-layer.js";
import { chosenKind } from "./images.js";
import { beside, Overlay } from "./overlay.js";
import { addShapes, shapeAt, shapesBeside, shapesOf } from "./shapes.js";
import { settings, state, update, watch } from "./state.js";
import { isPlaced, paintAircraft, paintReceiver, paintStations, paintTrails } from "./traffic.js";

const UNITED_STATES = [
  [24, -125],
  [50, -66],
];
const CLOSEST_FIT = 10;
const FRAMINGS = 4; // a receiver that has just started takes a few seconds to hear everyone

const placeOf = (thing) => L.latLng(thing.latitude_deg, thing.longitude_deg);
const placeBeside = (middle, { lat, lng }) => L.latLng(lat, beside(middle.lng, lng));
const toggle = (map, layer, shown) => (shown ? map.addLayer(layer) : map.removeLayer(layer));

/** Frame what is being heard, less any stray that claims to be on the other side of the world. */
function fit(map) {
  const things = [state.status?.receiver, ...state.stations, ...state.aircraft];
  const places = things.filter((thing) => thing && isPlaced(thing)).map(placeOf);
  const around = (middle) =>
    places.filter((place) => place.distanceTo(middle) < 800e3).map((place) => placeBeside(middle, place));
  const groups = places.slice(0, 20).map(around);
  const near = groups.reduce((most, group) => (group.length > most.length ? group : most), []);
  const maxZoom = state.aircraft.some(isPlaced) ? CLOSEST_FIT : 7;
  const legendPx = Math.min(byId("legend").offsetHeight, map.getSize().y / 3);
  const padding = { paddingTopLeft: [30, 30], paddingBottomRight: [30, 40 + legendPx] };
  map.fitBounds(near.length ? near : UNITED_STATES, { ...padding, maxZoom, animate: false });
}

/** Whether a receiver that moves has left the view. */
function hasFlownOff(map) {
  const site = state.status?.receiver;
  return site?.source === "gnss" && !map.getBounds().contains(placeBeside(map.getCenter(), placeOf(site)));
}

/** A view in the address, as #zoom/latitude/longitude, is kept. Otherwise the first things heard set it. */
function startView(map) {
  const [zoom, ...centre] = location.hash.slice(1).split("/").map(Number);
  let settled = centre.length === 2 && [zoom, ...centre].every(Number.isFinite);
  if (settled) map.setView(centre, Math.round(zoom));
  else fit(map);

  const remember = () => {
    const { lat, lng } = map.getCenter().wrap();
    history.replaceState(null, "", `#${map.getZoom()}/${lat.toFixed(4)}/${lng.toFixed(4)}`);
  };
  const takeOver = () => {
    settled = true;
    map.on("moveend", remember);
  };
  for (const type of ["pointerdown", "wheel", "keydown"]) {
    map.getContainer().addEventListener(type, takeOver, { once: true, passive: true });
  }

  let framings = 0;
  watch("selected", () => (settled = true));
  watch("status", () => {
    if (settled || (framings >= FRAMINGS && !hasFlownOff(map))) return;
    fit(map);
    if (state.aircraft.some(isPlaced)) framings += 1;
  });
}

function addControls(map) {
  const corners = svg("path", { d: "M3 8V3H8M12 3H17V8M17 12V17H12M8 17H3V12" });
  const icon = svg("svg", { class: "icon", viewBox: "0 0 20 20" }, corners);
  const button = element(
    "a",
    { href: "#", role: "button", title: "Show all traffic", ariaLabel: "Show all traffic" },
    icon,
  );
  L.DomEvent.on(button, "click dblclick", L.DomEvent.stop).on(button, "click", () => fit(map));
  L.control.zoom({ position: "topright" }).addTo(map).getContainer().append(button);
  map.attributionControl.setPrefix("Leaflet");
}

/** Online tiles lie over the offline map, which shows wherever they fail to load. */
function addBackground(map) {
  getData("outlines").then((outlines) => {
    const base = new BaseMap(outlines).addTo(map);
    watch("theme", () => base.redraw());
  });
  let tiles;
  watch("input tiles", () => {
    if (!state.status) return;
    const { url, credit } = state.status.tiles;
    tiles ??= L.tileLayer(url, {
      zIndex: 2,
      className: "online",
      attribution: element("span", null, credit).innerHTML,
    });
    toggle(map, tiles, settings.tiles);
  });
}

function addImage(map) {
  const layer = new ImageLayer();
  const show = () => toggle(map, layer, chosenKind() !== "none");
  watch("image", show);
  watch("grid theme", () => layer.show(state.grid));
  show();
}

/** Bring into view what was chosen from a list. */
function reveal(map) {
  if (!state.selected?.reveal) return;
  const { type, id } = state.selected;
  map.invalidateSize();
  if (type === "report") {
    const bounds = L.geoJSON(shapesBeside(map.getCenter().lng, shapesOf(id))).getBounds();
    if (bounds.isValid()) map.fitBounds(bounds, { ...uncovered(), maxZoom: CLOSEST_FIT });
  } else {
    const among = type === "aircraft" ? state.aircraft : state.stations;
    const thing = type === "airport" ? findAirport(id) : among.find((each) => each.id === id);
    if (thing && isPlaced(thing)) map.panInside(placeBeside(map.getCenter(), placeOf(thing)), uncovered());
  }
}

/** Leaflet's options for keeping clear of the details, which are at the left or, on a phone, at the bottom. */
function uncovered() {
  const [detail, whole] = [byId("detail"), byId("map")];
  const atBottom = detail.offsetWidth >= whole.offsetWidth;
  return {
    paddingTopLeft: [50 + (atBottom ? 0 : detail.offsetWidth), 50],
    paddingBottomRight: [70, 50 + (atBottom ? whole.offsetHeight / 2 : 0)],
  };
}

export function startMap() {
  const map = L.map("map", {
    minZoom: 2,
    maxZoom: 15,
    zoomControl: false,
    zoomAnimation: false,
    fadeAnimation: false,
    worldCopyJump: true,
  });
  new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  startView(map);
  addControls(map);
  addBackground(map);
  addImage(map);
  addShapes(map);

  const overlay = new Overlay(map, [paintReceiver, paintAirports, paintTrails, paintStations, paintAircraft]);
  watch(
    "aircraft trails airports observations selected metars showAirports showLabels showTrails theme",
    overlay.redraw,
  );
  watch("selected", () => requestAnimationFrame(() => reveal(map)));

  const selectionAt = (event) =>
    overlay.selectionAt(event.containerPoint) ?? shapeAt(event.layerPoint) ?? null;
  map.on("click", (event) => update({ selected: selectionAt(event), pointer: event.latlng }));
  map.on("mousemove", (event) => {
    map.getContainer().classList.toggle("pointing", selectionAt(event) !== null);
    update({ pointer: event.latlng });
  });
  map.on("mouseout", () => update({ pointer: null }));
}
