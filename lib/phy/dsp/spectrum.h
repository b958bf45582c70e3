// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <array>

namespace gr::uat::phy
{

/// One frame of a short-time Fourier transform.
class Spectrum
{
public:
    /// A frame lasts 0.5 ms, and a bin is 2 kHz wide. Longer frames would follow a neighbour's keying less
    /// closely, and shorter ones would take more of the channel along with each carrier.
    static constexpr int bins = Twiddles::size, middle = 608;
    static constexpr double bin_hz = working_rate / bins;

    /// A figure for each bin, from the lowest frequency to the highest.
    using Bins = std::array<float, bins>;

    /// Transforms the frame that begins at x[0].
    void analyse(View x);

    /// Each smoothed with its two neighbours, on a scale where white noise has its power per sample.
    const Bins& powers() const { return d_powers; }

    /// Subtracts this share of each bin from the n samples in the middle of the frame, which begin at x[0].
    /// Beyond `middle` samples the window is too low to be undone. The bins are used up.
    void subtract(const Bins& shares, View x, int n);

private:
    static constexpr int padded = bins + 16; ///< so that the arrays do not compete for lines of the cache

    Scratch<padded> d_bins, d_work;
    alignas(32) Bins d_powers;
};

/// The mean of each 16 bins.
using Bands = std::array<float, Spectrum::bins / Kernels::cell>;
Bands bands_of(const Spectrum::Bins& powers);

/// The mean over the bins that hold most of a burst.
float channel_mean(const Spectrum::Bins& values);

/// The power of what fills the channel evenly, be it noise or a burst, without the bands that stand out.
float broadband_level(const Bands& bands);

} // namespace gr::uat::phy
