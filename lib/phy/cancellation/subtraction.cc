// SPDX-License-Identifier: GPL-3.0-or-later
#include "subtraction.h"

#include "phy/dsp/linear_system.h"

namespace gr::uat::phy
{
namespace
{

constexpr int earliest_echo = -2, echoes = 8; ///< in samples: the radio's filter, and reflections to 2.4 us
constexpr int ramp_samples = 16;              ///< the standard allows a ramp 8 bits
/// Echoes are fitted if the replica leaves this many times the noise anywhere. Noise alone does not reach
/// that.
constexpr float loud_ratio = 1.5f;
/// The echoes' equations are nearly singular, as neighbouring samples are alike. This factor on their
/// diagonal keeps the fit from amplifying noise.
constexpr float diagonal_loading = 1.002f;
/// A sample of a ramp is blanked if it has this many times the power of what lies beside it.
constexpr float ramp_ratio = 5;

/// The power of the loudest stretch that is long enough to tell a burst from noise.
float loudest(View x, int n)
{
    constexpr int stretch = 128;
    float most = 0;
    for (int i = 0; i < n; i += stretch)
        most = std::max(most, power(x + std::min(i, n - stretch), stretch));
    return most;
}

/// Fits a short filter from the replica to what is left.
void subtract_echoes(View replica, int size, View x)
{
    const int first = Replica::margin, n = size - 2 * Replica::margin;
    LinearSystem<std::complex<double>, echoes> system;
    for (int lag = 0; lag < echoes; lag++) {
        const Complex alike =
            correlation(replica + lag, replica, size) * (lag == 0 ? diagonal_loading : 1.0f) +
            (lag == 0 ? least_power : 0);
        for (int j = 0; j + lag < echoes; j++) {
            system.matrix[j + lag][j] = alike;
            system.matrix[j][j + lag] = std::conj(alike);
        }
        system.right[lag] = correlation(x + first, replica + (first - earliest_echo - lag), n);
    }
    const auto taps = system.solve();
    for (int lag = 0; lag < echoes; lag++)
        add_scaled(replica + (-earliest_echo - lag), -Complex(taps[lag]), size, x);
}

/// The power ramps carry no known bits. Where they stand out from what is left, they are blanked.
void blank_ramps(View x, int size, float burst_power, float noise_floor)
{
    constexpr int inside = 4;  // samples of the burst that a ramp may touch
    constexpr int beside = 64; // samples that are its background
    const auto blank = [&](int first, int neighbours) {
        const float limit = ramp_ratio * std::max(power(x + neighbours, beside), noise_floor);
        if (burst_power > limit / 2)
            for (int i = first; i < first + ramp_samples + inside; i++)
                if (power_at(x, i) > limit)
                    set(x, i, 0);
    };
    blank(-ramp_samples, inside);
    blank(size - inside, size - inside - beside);
}

} // namespace

bool subtract(Replica& replica, View x, float noise)
{
    replica.add_to(x, -1);
    const bool loud = loudest(x + ramp_samples, replica.size() - 2 * ramp_samples) > loud_ratio * noise;
    if (loud)
        subtract_echoes(replica.samples(), replica.size(), x);
    blank_ramps(x, replica.size(), replica.waveform().power(), noise);
    return loud;
}

} // namespace gr::uat::phy
