// SPDX-License-Identifier: GPL-3.0-or-later
// Finds sync words in two steps: a cheap screen of every sample, then coherent correlation of what passes.
#pragma once

#include "phy/dsp/work_budget.h"
#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// A sync word. Triggers are independent: none masks another.
struct Trigger {
    Place place; ///< the sample nearest to the centre of the first bit
    Sync sync;
    Waveform guess; ///< the delay from that sample, and the carrier
    float strength; ///< power of the part of the samples that matches the word
    /// If a discriminator shows the word too: the sample from which the phase turns best by its first bit.
    std::optional<Place> discriminated = {};

    /// Of the longest burst that it can begin.
    Place end() const { return place + burst_samples(longest(sync)); }
};

/// Whether two triggers are for one sync word.
inline bool same_word(const Trigger& a, const Trigger& b)
{
    return a.sync == b.sync && std::abs(a.place - b.place) <= 2;
}

/// The better of two such triggers, from the same samples.
inline Trigger merged(const Trigger& a, const Trigger& b)
{
    Trigger best = b.strength > a.strength ? b : a;
    best.discriminated = a.discriminated ? a.discriminated : b.discriminated;
    return best;
}

/// One antenna's samples, from the first place to be searched on.
struct Searched {
    View x;
    float noise;
};

/// Screens n places on each antenna, confirms on all of them, and appends the triggers. The first place is
/// `first`. It reads a few samples before them, and Kernels::screen_reach after them.
/// Returns how many candidates the budget left unchecked.
int find_triggers(const std::vector<Searched>& antennas, Place first, int n, WorkBudget& budget,
                  std::vector<Trigger>& triggers);

/// The same for strong bursts on one antenna, at a tenth of the cost and whatever their waveform.
int find_strong_triggers(Searched antenna, Place first, int n, WorkBudget& budget,
                         std::vector<Trigger>& triggers);

/// The carrier and the index of a sync word that is known to be at x[0].
Waveform guess_waveform(View x, Sync sync);

} // namespace gr::uat::phy
