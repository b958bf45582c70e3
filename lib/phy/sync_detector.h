// SPDX-License-Identifier: GPL-3.0-or-later
// Finds sync words in two steps: a cheap screen of every sample, then coherent correlation of what passes.
#pragma once

#include "channel.h"
#include "waveform.h"
#include "work_budget.h"

namespace gr::uat::phy
{

/// A sync word. Triggers are independent: none masks another.
struct Trigger {
    Place place; ///< the sample nearest to the centre of the first bit
    Sync sync;
    Waveform guess; ///< the delay from that sample, and the carrier
    float strength; ///< power of the part of the samples that matches the word
};

/// find_triggers() reads this far beyond its range, and a few samples before it.
constexpr int trigger_reach = Kernels::screen_span + Kernels::screen_reach;

/// The triggers on any antenna from one place to another. Counts in `shed` what the budget left unchecked.
std::vector<Trigger> find_triggers(std::vector<Channel>& antennas, Place from, Place to, WorkBudget& budget,
                                   std::uint64_t& shed);

/// The carrier of a sync word that is known to be at x[0].
Waveform guess_waveform(View x, Sync sync);

} // namespace gr::uat::phy
