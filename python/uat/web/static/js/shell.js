// What surrounds the content: the header, the tabs, and the warning that the receiver is gone.

import { byId, element, fill } from "./dom.js";
import { duration } from "./format.js";
import { choose, state, update, watch } from "./state.js";
import { isLight } from "./theme.js";

const phone = matchMedia("(max-width: 700px)");

function showStatus() {
  const { status, lostAt } = state;
  const [text, tone] = lostAt
    ? ["Offline", "bad"]
    : status.input === "ended"
      ? ["Input ended", "warning"]
      : ["Live", "good"];
  if (byId("state").textContent !== text)
    Object.assign(byId("state"), { textContent: text, className: `badge ${tone}` });

  document.body.classList.toggle("offline", Boolean(lostAt));
  byId("offline").hidden = !lostAt;
  if (lostAt) {
    const silence = duration((performance.now() - lostAt) / 1000);
    byId("offline").textContent = `No answer from the receiver for ${silence}. What is shown is out of date.`;
  } else {
    const date = element("span.needs-room", null, status.time && `${status.time.slice(0, 10)} `);
    fill(byId("clock"), date, status.time_of_day && `${status.time_of_day}Z`);
    byId("inferred").hidden = status.time_source !== "weather";
  }
}

/** On a phone, the open tab's button folds the sheet away, which leaves the whole screen to the map. */
function startTabs() {
  const buttons = document.querySelectorAll("nav button");
  watch("panel", () => {
    for (const button of buttons) {
      const open = button.dataset.panel === state.panel;
      button.ariaExpanded = open;
      byId(button.dataset.panel).hidden = !open;
    }
  });
  for (const button of buttons) {
    const { panel } = button.dataset;
    button.onclick = () => {
      if (!phone.matches) return update({ panel });
      update({ panel: panel === state.panel && !state.selected ? null : panel, selected: null });
    };
  }
  phone.onchange = () => update({ panel: state.panel ?? "traffic" });
  update({ panel: phone.matches ? null : "traffic" });
}

export function startShell() {
  byId("theme").onclick = () => choose({ theme: isLight() ? "dark" : "light" });
  watch("status lostAt", showStatus);
  startTabs();
}
