// SPDX-License-Identifier: GPL-3.0-or-later
// Decides how much of each bin of a frame is interference.
#pragma once

#include "noise_spectrum.h"

namespace gr::uat::phy
{

/// How far a burst's tones may lie from where its sync word suggests: the index is known to a tenth.
constexpr double tone_tolerance_hz = 55e3;

/// What is known of a burst in the samples. A run of equal bits makes it a tone, which is not interference.
struct Wanted {
    float power = 0;      ///< that is in the samples
    float tone_power = 0; ///< tones of about this power or less are spared
    double carrier_hz = 0, deviation_hz = 0;
    bool steady_noise = false; ///< so what a frame has over the noise, across the channel, is this burst
};

/// The power of a frame's noise and bursts, without its interference.
float level_of(const Spectrum::Bins& powers, const NoiseSpectrum& noise);

/// Sets the share of each bin that is to be subtracted. Returns false if there is none.
///
/// What is left is Wiener's estimate of the frame's broadband part, so the stronger a burst, the less it is
/// filtered. The filter is real, and so delays nothing. Each frame is judged by itself, so a neighbour is
/// removed from the moment that it comes on. The lasting spectrum adds what is too faint to show in one
/// frame.
bool find_interference(const Spectrum::Bins& powers, const NoiseSpectrum& noise, const Wanted& wanted,
                       Spectrum::Bins& shares);

/// The same for what is under 100 kHz wide, and so cannot be a pulse.
bool find_carriers(const Spectrum::Bins& powers, Spectrum::Bins& shares);

} // namespace gr::uat::phy
