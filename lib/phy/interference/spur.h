// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/samples.h"

namespace gr::uat::phy
{

/// A carrier as steady as a crystal. No filter can part it from a burst's tone at the same frequency, but its
/// phase on both sides of the burst tells what it was in between.
struct Spur {
    /// It is fitted to this many samples on either side of the burst.
    static constexpr int side = 1024;

    double turns_per_sample;
    Complex gain; ///< at x[0]

    /// Adds it, times a factor, to n samples from x[first] on.
    void add_to(View x, int first, int n, float factor) const;
};

/// Fits a carrier within 2 kHz of this frequency to the samples before x[0] and from x[n] on. Gives nothing
/// unless it explains most of the `power` that is expected.
std::optional<Spur> fit_spur(View x, int n, double hz, float power);

} // namespace gr::uat::phy
