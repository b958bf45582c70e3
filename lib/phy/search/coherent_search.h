// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the weakest sync words in two steps: a cheap screen of every sample, then coherent correlation of
// what passes.
#pragma once

#include "candidates.h"
#include "trigger.h"

namespace gr::uat::phy
{

/// Screens n positions on each antenna, confirms on all of them, and appends the triggers. The first position
/// is `first`. It reads a few samples before them, and Kernels::screen_reach after them. Returns how many
/// candidates the budget left unchecked.
int find_triggers(const std::vector<Searched>& antennas, SampleIndex first, int n, bool faint,
                  WorkBudget& budget, std::vector<Trigger>& triggers);

} // namespace gr::uat::phy
