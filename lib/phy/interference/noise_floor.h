// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/samples.h"

#include <array>

namespace gr::uat::phy
{

/// The power per sample where nothing is being sent, from segments of the last 16 ms.
/// That is long enough to hold the gaps between uplinks.
class NoiseFloor
{
public:
    /// Takes the powers of some cells.
    void learn(const float* powers, int cells);

    bool known() const { return d_count > 0; }
    /// Next to nothing until it has learned.
    float power() const { return d_power; }

private:
    std::array<float, 64> d_segments = {};
    std::size_t d_count = 0;
    float d_power = least_power;
};

} // namespace gr::uat::phy
