// SPDX-License-Identifier: GPL-3.0-or-later
// Cleans the samples of one burst on one antenna, into Antenna::cleaner().samples().
#pragma once

#include "phy/interference/antenna.h"
#include "phy/model/replica.h"
#include "phy/search/trigger.h"

namespace gr::uat::phy
{

/// With only its sync word known.
Cleaner::Result clean_burst(Antenna& antenna, const Trigger& trigger, WorkBudget& budget);

/// The same, if a spur lies where the burst's zeros would: the spur is subtracted, since a filter would take
/// the zeros with it. Gives nothing, and leaves the cleaner's samples alone, if there is no such spur.
std::optional<Cleaner::Result> clean_beside_spur(Antenna& antenna, const Trigger& trigger,
                                                 WorkBudget& budget);

/// With its bits known, or most of them. The cleaner is given only what the replica leaves, so it sees the
/// interference more clearly, and takes nothing from the burst.
void clean_around(Replica& replica, Antenna& antenna, const Trigger& trigger, WorkBudget& budget);

} // namespace gr::uat::phy
