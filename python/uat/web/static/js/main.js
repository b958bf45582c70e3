// Each part watches the state (state.js), which api.js keeps up to date.

import { startPolling } from "./api.js";
import { startDetail } from "./detail.js";
import { startLayersPanel } from "./layers-panel.js";
import { startLegend } from "./legend.js";
import { startMap } from "./map.js";
import { startReceiverPanel } from "./receiver-panel.js";
import { startReportsPanel } from "./reports-panel.js";
import { startShell } from "./shell.js";
import { watch } from "./state.js";
import { applyTheme } from "./theme.js";
import { startTrafficPanel } from "./traffic-panel.js";

applyTheme();
watch("theme", applyTheme); // first, so that the others draw in the new colours

startDetail();
startLegend();
startTrafficPanel();
startLayersPanel();
startReportsPanel();
startReceiverPanel();
startShell();
startMap();
startPolling();
