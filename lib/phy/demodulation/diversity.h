// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// Adds n samples of two antennas with the weights that best bring out the sync word near their starts.
/// That gains 3 dB in noise, and steers a null at an interferer.
void combine(View a, View b, Sync sync, const Waveform& guess, int first, int n, View out);

} // namespace gr::uat::phy
