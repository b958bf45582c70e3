// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// What the detector takes to be beside the burst.
enum class Disturbance {
    noise,  ///< white, and of one level
    pulses, ///< noise whose level changes quickly
    rival,  ///< one other burst, nearly as strong
};

/// How far the sequence detector trusts the waveform that it is given, and how steady it takes it to be.
struct Tracking {
    float carrier_deviation; ///< radians per bit
    float index_deviation;
    float phase_noise; ///< radians squared, gained with each bit
    float settling; ///< deviation of the carrier at the first bit from where it settles, in radians per bit
    Disturbance disturbance = Disturbance::noise;
};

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

} // namespace gr::uat::phy
