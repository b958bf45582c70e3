// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"
#include "tracking.h"

#include <array>

namespace gr::uat::phy
{

struct Detection {
    Bytes frame;       ///< in the order sent; empty if no signal followed the sync word
    Waveform waveform; ///< as the data showed it
    int bits;          ///< how many were examined
};

/// What the detector is told beforehand, and how sure it was. All are logarithms of odds, in nats.
struct SoftDecisions {
    using Row = std::array<float, Trellis::states>;

    std::vector<float> priors; ///< for a one, at each bit of the frame; empty if there are none
    /// For a one, at each bit of the burst, given the four bits after it. The earliest is the lowest.
    std::vector<Row> margins;
    Row ends; ///< for each value of the four bits after those, against the best
};

/// Detects the longest frame that can follow the sync word near x[0], coherently.
///
/// This is a Viterbi detector with per-survivor processing (Raheli, Polydoros and Tzou, 1995). Its 16 states
/// are the last four bits. Each survivor follows phase, carrier and index with a Kalman filter of its own, so
/// the index need not be known or rational. Timing and pulse shape follow the best survivor, block by block.
Detection detect_sequence(View x, Sync sync, const Waveform& waveform, const Tracking& tracking,
                          SoftDecisions* soft = nullptr);

/// Where another pass starts from: the level that the last one knew, and the sync word's phase.
Waveform restart(View x, Sync sync, const Waveform& known);

} // namespace gr::uat::phy
