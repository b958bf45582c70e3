// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"
#include "tracking.h"

namespace gr::uat::phy
{

struct Detection {
    Bytes frame;       ///< in the order sent; empty if no signal followed the sync word
    Waveform waveform; ///< as the data showed it
    int bits;          ///< how many were examined
};

/// Detects the longest frame that can follow the sync word near x[0], coherently.
///
/// This is a Viterbi detector with per-survivor processing (Raheli, Polydoros and Tzou, 1995). Its 16 states
/// are the last four bits. Each survivor follows phase, carrier and index with a Kalman filter of its own, so
/// the index need not be known or rational. Timing and pulse shape follow the best survivor, block by block.
Detection detect_sequence(View x, Sync sync, const Waveform& waveform, const Tracking& tracking);

/// Where another pass starts from: the level that the last one knew, and the sync word's phase.
Waveform restart(View x, Sync sync, const Waveform& known);

} // namespace gr::uat::phy
