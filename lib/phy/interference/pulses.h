// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/samples.h"

namespace gr::uat::phy
{

/// Finds the pulses in a stretch of samples: whatever is shorter than about 50 us, and stands out from the
/// power on both sides of it. The start or the end of a burst does not.
class Pulses
{
public:
    static constexpr int longest = 12288;
    /// It reads this many samples on either side of the stretch.
    static constexpr int reach = 160;

    /// Looks at n samples, rounded up to whole cells. The background is taken to be at least `noise`.
    Pulses(View x, int n, float noise);

    /// Whether some cell has this many times the power of its background.
    bool exceed(float ratio) const;

    /// Copies the stretch, and turns down the pulses that exceed that ratio: the stronger, the further.
    void limit(float ratio, View out) const;

    /// Subtracts the smooth ones, such as a DME's, and keeps as much as it can of what lies under them.
    /// Returns how many it took out, which is no more than `most`.
    int subtract(int most);

private:
    static constexpr int cell = Kernels::cell, most_cells = longest / cell;

    View d_x;
    int d_cells;
    float d_backgrounds[most_cells], d_ratios[most_cells];
};

} // namespace gr::uat::phy
