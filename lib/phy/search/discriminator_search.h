// SPDX-License-Identifier: GPL-3.0-or-later
// Finds strong sync words by the sign of each change of phase, which assumes nothing of the waveform.
#pragma once

#include "candidates.h"
#include "trigger.h"

namespace gr::uat::phy
{

/// As find_triggers(), for strong bursts on one antenna, at a tenth of the cost.
int find_strong_triggers(Searched antenna, SampleIndex first, int n, WorkBudget& budget,
                         std::vector<Trigger>& triggers);

} // namespace gr::uat::phy
