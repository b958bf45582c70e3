// The search over text products.

import { getReports, serial } from "./api.js";
import { byId, element, fill } from "./dom.js";
import { number } from "./format.js";
import { article, kindName, selectionOf } from "./report.js";
import { state, update, watch } from "./state.js";

const KINDS = [
  "metar,speci",
  "taf",
  "pirep",
  "winds",
  "notam,tra,tmoa",
  "tfr",
  "airmet",
  "g_airmet",
  "sigmet",
  "cwa",
  "sua",
  "outage",
];

let shown = [];

function summary(total, isNarrowed) {
  if (!total)
    return isNarrowed ? "Nothing that has been received matches." : "No reports have been received.";
  return total > shown.length ? `The first ${shown.length} of ${number(total)}` : `${total} found`;
}

async function search() {
  if (state.panel !== "reports") return;
  const [q, kind] = [byId("query").value.trim(), byId("kind").value];
  const { total, reports } = await getReports({ q, kind });
  shown = reports;
  fill(byId("found"), summary(total, q || kind));
  fill(
    byId("results"),
    reports.map((report) => article(report, { terms: q.split(/\s+/).filter(Boolean), linked: true })),
  );
}

export function startReportsPanel() {
  const options = KINDS.map((value) => element("option", { value }, kindName(value.split(",")[0])));
  fill(byId("kind"), element("option", { value: "" }, "All kinds"), options);

  const refresh = serial(search);
  byId("query").oninput = byId("kind").onchange = refresh;
  watch("weather shapes panel", refresh);
  watch("weather", () => {
    byId("report-count").textContent = number(
      Object.values(state.weather.reports).reduce((a, b) => a + b, 0),
    );
  });

  byId("results").onclick = ({ target }) => {
    const report = target.matches("button") && shown.find(({ id }) => id === target.value);
    if (report) update({ selected: { ...selectionOf(report), reveal: true } });
  };
}
