// SPDX-License-Identifier: GPL-3.0-or-later
// What the 36 known bits of a sync word tell about a burst.
#pragma once

#include "waveform.h"

namespace gr::uat::phy
{

/// Fits the waveform to the sync word near x[0], starting from a guess.
Waveform fit_sync(View x, Sync sync, Waveform guess);

/// Sets only the gain and the noise.
void measure_sync(View x, Sync sync, Waveform& waveform);

/// The variance of a delay from fit_sync(), in samples squared.
double sync_delay_variance(const Waveform& waveform);

} // namespace gr::uat::phy
