// SPDX-License-Identifier: GPL-3.0-or-later
// Whether the samples show that a candidate was sent, and no other codeword. docs/deep.md derives the bound.
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// One proof lets a wrong block through with a probability under 2^-proof_bits, which is 7e-12.
constexpr float proof_bits = 37;

/// By how many bits the evidence for a frame exceeds what the best of all wrong codewords has by chance. A
/// wrong one reaches m bits with a probability under 2^-m. The frame is in the order sent. Of an uplink's
/// blocks, the weakest counts.
///
/// `waveform` must have been found without the help of the code.
float proof_margin(View x, const Waveform& waveform, float noise_floor, Kind kind, const Bytes& frame);

} // namespace gr::uat::phy
