// SPDX-License-Identifier: GPL-3.0-or-later
// The two detectors that decide each bit by itself. They serve strong bursts.
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// Decides each bit by which way the phase turned across it. That is ten times cheaper than the sequence
/// detector, and 8 dB worse.
Bytes slice(View x, Sync sync, const Waveform& waveform);

/// The frame that the signs of the phase changes give, from x[0] to x[1], x[2] to x[3] and so on. It assumes
/// nothing of the waveform, and so is the last resort for a strong burst that fits no model.
Bytes discriminate(View x, Sync sync);

} // namespace gr::uat::phy
