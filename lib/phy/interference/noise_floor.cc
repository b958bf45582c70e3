// SPDX-License-Identifier: GPL-3.0-or-later
#include "noise_floor.h"

namespace gr::uat::phy
{

/// The floor is the mean of the segments that are about as quiet as the third quietest.
void NoiseFloor::learn(const float* powers, int cells)
{
    // A segment is the harmonic mean of its cells, which pulses hardly move. In noise it falls short by this.
    constexpr int segment = 16, stride = 2 * segment;
    constexpr float shortfall = 1 - 1.0f / Kernels::cell;
    for (int i = 0; i + segment <= cells; i += stride) {
        float inverses[segment];
        for (int c = 0; c < segment; c++)
            inverses[c] = 1 / (powers[i + c] + least_power);
        d_segments[d_count++ % d_segments.size()] = segment / (shortfall * kernels().sum(inverses, segment));
    }
    const int known = int(std::min(d_count, d_segments.size()));
    if (known == 0)
        return;

    float least[3] = {INFINITY, INFINITY, INFINITY};
    for (int i = 0; i < known; i++)
        if (d_segments[i] < least[2]) {
            least[2] = std::max(least[1], d_segments[i]);
            least[1] = std::min(least[1], std::max(least[0], d_segments[i]));
            least[0] = std::min(least[0], d_segments[i]);
        }
    constexpr float spread = 1.35f; // in noise, nearly all segments are within this ratio of the quietest
    const bool few = known < int(d_segments.size()) / 2;
    const float limit = spread * least[few ? 0 : 2];
    float quiet[std::tuple_size_v<decltype(d_segments)>];
    int count = 0;
    for (int i = 0; i < known; i++)
        quiet[i] = d_segments[i] <= limit ? d_segments[i] : 0, count += d_segments[i] <= limit;
    d_power = std::max(kernels().sum(quiet, known) / count, least_power);
}

} // namespace gr::uat::phy
