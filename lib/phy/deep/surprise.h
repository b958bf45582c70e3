// SPDX-License-Identifier: GPL-3.0-or-later
// Holds a candidate frame against the samples.
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// How many bits it takes to state each byte of a frame to someone who has the samples.
///
/// Each bit is foretold from the samples and the bits before it, and costs -log2 of the probability that it
/// was given. Those of a one and of a zero add up to 1, however poorly the model fits. So no more than 2^n
/// frames can cost n bits or less, provided that nothing but `frame` is chosen with the help of the code.
std::vector<float> surprise(View x, Sync sync, const Waveform& waveform, float noise_floor,
                            const Bytes& frame);

} // namespace gr::uat::phy
