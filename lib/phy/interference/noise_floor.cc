// SPDX-License-Identifier: GPL-3.0-or-later
#include "noise_floor.h"

namespace gr::uat::phy
{

/// The floor is the mean of the glances that are about as quiet as the third quietest.
void NoiseFloor::learn(const float* powers, int cells)
{
    // A glance is the harmonic mean of its cells, which pulses hardly move. In noise it falls short by this.
    constexpr int glance = 16, stride = 2 * glance;
    constexpr float shortfall = 1 - 1.0f / Kernels::cell;
    for (int i = 0; i + glance <= cells; i += stride) {
        float inverses[glance];
        for (int c = 0; c < glance; c++)
            inverses[c] = 1 / (powers[i + c] + least_power);
        d_glances[d_count++ % d_glances.size()] = glance / (shortfall * kernels().sum(inverses, glance));
    }
    const int known = int(std::min(d_count, d_glances.size()));
    if (known == 0)
        return;

    float least[3] = {INFINITY, INFINITY, INFINITY};
    for (int i = 0; i < known; i++)
        if (d_glances[i] < least[2]) {
            least[2] = std::max(least[1], d_glances[i]);
            least[1] = std::min(least[1], std::max(least[0], d_glances[i]));
            least[0] = std::min(least[0], d_glances[i]);
        }
    const float limit = 1.35f * least[known < 32 ? 0 : 2];
    float quiet[std::tuple_size_v<decltype(d_glances)>];
    int count = 0;
    for (int i = 0; i < known; i++)
        quiet[i] = d_glances[i] <= limit ? d_glances[i] : 0, count += d_glances[i] <= limit;
    d_power = std::max(kernels().sum(quiet, known) / count, least_power);
}

} // namespace gr::uat::phy
