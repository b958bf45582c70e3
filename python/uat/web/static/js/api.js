// Keeping the state up to date. The page asks; the server never pushes.

import { readAirports } from "./airports.js";
import { Grid } from "./image-layer.js";
import { chosenImage } from "./images.js";
import { readMetar } from "./metar.js";
import { settings, state, update, watch } from "./state.js";
import { extendTrails } from "./traffic.js";

const TIMEOUT_MS = 10_000;

async function request(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(`${path}: status ${response.status}`);
  return response;
}

export const get = async (path) => (await request(path)).json();

/** One of the page's own files. It is asked for only once, so it may take as long as it needs. */
export const getData = async (name) => (await fetch(`static/data/${name}.json`)).json();

export const getReports = (conditions) => get(`api/reports?${new URLSearchParams(conditions)}`);

/** A function that runs `task`, one call at a time. If calls were made meanwhile, it runs once more. */
export function serial(task) {
  let wanted = false;
  let running = false;
  return async () => {
    wanted = true;
    if (running) return;
    for (running = true; wanted;) {
      wanted = false;
      await task().catch(console.warn);
    }
    running = false;
  };
}

function every(seconds, task) {
  const run = serial(task);
  const runIfSeen = () => document.hidden || run();
  setInterval(runIfSeen, seconds * 1000);
  document.addEventListener("visibilitychange", runIfSeen);
  run();
  return run;
}

let answeredAt = performance.now(); // which, unlike the date, nobody sets

async function refreshTraffic() {
  let answers;
  try {
    answers = await Promise.all(["status", "aircraft", "stations"].map((name) => get(`api/${name}`)));
  } catch {
    return update({ lostAt: state.lostAt ?? answeredAt });
  }
  answeredAt = performance.now();
  const [status, { aircraft }, { stations }] = answers;
  const changes = { status, aircraft, stations, trails: extendTrails(state.trails, aircraft), lostAt: null };
  update(status.input === state.input ? changes : { ...changes, input: status.input });
}

async function refreshTrails() {
  const { trails } = await get("api/trails");
  update({ trails: extendTrails(new Map(Object.entries(trails)), state.aircraft) });
}

async function refreshHealth() {
  if (state.panel === "receiver") update({ health: await get("api/health") });
}

/** Only the observations that are new get parsed. */
function observations(reports) {
  const read = ({ location, text }) => {
    const known = state.observations.get(location);
    return [location, known?.text === text ? known : { ...readMetar(text), text }];
  };
  return new Map(reports.map(read));
}

let shapesTag = null;

async function refreshWeather() {
  const [weather, { reports }, shapes] = await Promise.all([
    get("api/weather"),
    getReports({ kind: "metar,speci", limit: 5000 }),
    request("api/shapes"),
  ]);
  update({ weather, observations: observations(reports) });
  const { features } = await shapes.json();
  if (shapes.headers.get("ETag") !== shapesTag) update({ shapes: features });
  shapesTag = shapes.headers.get("ETag");
}

/** An image that cannot be had is taken off the map, so that nothing stays under another's name. */
async function refreshImage() {
  const image = chosenImage();
  const path = image && `api/images/${image.id}?icing=${settings.icing}`;
  if (state.grid && state.grid.path !== path) update({ grid: null });
  if (!path) return;
  const response = await request(path);
  const [tag, body] = [response.headers.get("ETag"), await response.json()];
  if (tag !== state.grid?.tag) update({ grid: new Grid({ ...body, path, tag }) });
}

export function startPolling() {
  getData("airports").then((rows) => update({ airports: readAirports(rows) }));
  every(1, refreshTraffic);
  watch("input", every(30, refreshTrails));
  watch("input", every(4, refreshWeather));
  watch("panel", every(1, refreshHealth));
  watch("weather image altitude icing", serial(refreshImage));
}
