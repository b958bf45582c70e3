// SPDX-License-Identifier: GPL-3.0-or-later
// The signs that a burst overlaps others, by which the receiver shares out its attempts and its time.
#pragma once

#include "trigger_queue.h"

namespace gr::uat::phy
{

/// Whether another burst, nearly as strong or stronger, begins within this one. A pulse is too short to
/// count.
bool has_collision(Antenna& antenna, const Trigger& trigger);

/// Sets `crowded` and `passes` for a job that is about to be tried, which is one of `jobs`. If `suspicious`,
/// it may count as crowded though no other trigger is near.
void judge_crowding(Job& job, const std::vector<Job>& jobs, bool suspicious, Scanner& scanner);

/// For a crowded job that the separator has had, and found in `company` or not. If it was denied passes that
/// it deserves, it is due again.
void fall_back(Job& job, bool company);

} // namespace gr::uat::phy
