// SPDX-License-Identifier: GPL-3.0-or-later
#include "diversity.h"

#include "phy/model/sync_fit.h"

namespace gr::uat::phy
{
namespace
{

constexpr int n = 2 * sync_bits;
/// Noise that the antennas seem to share wholly is believed to this share, which keeps the null from taking
/// the burst.
constexpr double most_coherence = 0.97;
/// Independent noise shows about half this coherence by chance.
constexpr double chance_coherence = 2.0 / n;
constexpr double least_weight = 1e-100; ///< for two silent antennas

} // namespace

void combine(View a, View b, Sync sync, const Waveform& guess, int first, int count, View out)
{
    Waveform on_a = guess, on_b = guess;
    measure_sync(a, sync, on_a);
    measure_sync(b, sync, on_b);

    // Wiener's weights. The estimate of the noise that the antennas share is shrunk, for it is noisy itself.
    using Wide = std::complex<double>;
    const Wide gain_a = on_a.gain, gain_b = on_b.gain;
    const double noise_a = on_a.noise, noise_b = on_b.noise;
    Wide shared = Wide(correlation(a, b, n)) - gain_a * std::conj(gain_b);
    const double coherence = std::norm(shared) / (noise_a * noise_b);
    shared *=
        most_coherence * coherence / (coherence + chance_coherence) / std::max(1.0, std::sqrt(coherence));
    const Wide weight_a = noise_b * gain_a - shared * gain_b,
               weight_b = noise_a * gain_b - std::conj(shared) * gain_a;
    const double scale = 1 / (std::abs(weight_a) + std::abs(weight_b) + least_weight);

    clear(out + first, count);
    add_scaled(a + first, Complex(std::conj(weight_a) * scale), count, out + first);
    add_scaled(b + first, Complex(std::conj(weight_b) * scale), count, out + first);
}

} // namespace gr::uat::phy
