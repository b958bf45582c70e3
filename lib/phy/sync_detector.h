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

    /// Of the longest burst that it can begin.
    Place end() const { return place + burst_samples(longest(sync)); }
};

/// Screens one antenna from one place to another, confirms on all of them, and appends the triggers.
/// It reads a few samples before that range, and Kernels::screen_reach after it.
/// Returns how many candidates the budget left unchecked.
int find_triggers(std::vector<Channel>& antennas, Channel& screened, Place from, Place to, WorkBudget& budget,
                  std::vector<Trigger>& triggers);

/// The carrier of a sync word that is known to be at x[0].
Waveform guess_waveform(View x, Sync sync);

} // namespace gr::uat::phy
