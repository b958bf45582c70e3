// SPDX-License-Identifier: GPL-3.0-or-later
#include "noise_floor.h"

namespace gr::uat::phy
{

/// The floor is the mean of the glances that are about as quiet as the third quietest.
void NoiseFloor::learn(View x, Place n)
{
    constexpr int glance = 256, stride = 2 * glance;
    for (Place i = 0; i + glance <= n; i += stride)
        d_glances[d_count++ % d_glances.size()] = phy::power(x + i, glance);
    const std::size_t known = std::min(d_count, d_glances.size());
    if (known == 0)
        return;

    float least[3] = {INFINITY, INFINITY, INFINITY};
    for (std::size_t i = 0; i < known; i++) {
        least[2] = std::min(least[2], std::max(least[1], d_glances[i]));
        least[1] = std::min(least[1], std::max(least[0], d_glances[i]));
        least[0] = std::min(least[0], d_glances[i]);
    }
    const float limit = 1.35f * least[known < 32 ? 0 : 2];
    float total = 0, count = 0;
    for (std::size_t i = 0; i < known; i++)
        if (d_glances[i] <= limit)
            total += d_glances[i], count++;
    d_power = std::max(total / count, least_power);
}

} // namespace gr::uat::phy
