// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// A sync word. Triggers are independent: none masks another.
struct Trigger {
    SampleIndex start; ///< the sample nearest to the centre of the first bit
    Sync sync;
    Waveform guess; ///< the delay from that sample, and the carrier
    float strength; ///< power of the part of the samples that matches the word
    /// If a discriminator shows the word too: the sample from which the phase turns best by its first bit.
    std::optional<SampleIndex> discriminated = {};
    bool faint = false; ///< under the usual threshold, and so only for deep decoding

    /// Of the longest burst that it can begin.
    SampleIndex end() const { return start + burst_samples(longest(sync)); }
};

/// Whether two triggers are for one sync word.
inline bool same_word(const Trigger& a, const Trigger& b)
{
    return a.sync == b.sync && std::abs(a.start - b.start) <= 2;
}

/// Whether a sync word may be only another's echo, or what cancelling that left. It is `later` by so many
/// samples, and has this `share` of its strength.
inline bool may_be_echo(SampleIndex later, float share)
{
    constexpr int latest = 6;       // samples: 2.9 us
    constexpr float loudest = 0.2f; // 7 dB down
    return std::abs(later) <= latest && share < loudest;
}

/// The better of two such triggers, from the same samples.
inline Trigger merged(const Trigger& a, const Trigger& b)
{
    Trigger best = b.strength > a.strength ? b : a;
    best.discriminated = a.discriminated ? a.discriminated : b.discriminated;
    best.faint = a.faint && b.faint;
    return best;
}

} // namespace gr::uat::phy
