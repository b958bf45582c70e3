// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_fit.h"

#include "phy/dsp/linear_system.h"

#include <numeric>

namespace gr::uat::phy
{
namespace
{

constexpr int n = 2 * sync_bits;
constexpr double index_deviation = 0.05;
/// The search errs on the high side, to reach the higher indexes too.
constexpr double guess_excess = 0.01;

/// The unknowns, in the order of Model::effects.
enum { carrier, index, delay, softness, unknowns };

struct Model {
    alignas(32) float effects[unknowns][n]; ///< proportional to each unknown's effect on the phase
    Scratch<n> signal;

    Model(Sync sync, const Waveform& waveform)
    {
        static const PhasePath words[] = {{Sync::adsb, {}}, {Sync::uplink, {}}};
        std::iota(effects[carrier], effects[carrier] + n, 0.0f);
        words[int(sync)].trace(waveform, 0, n, {effects[index], effects[delay], effects[softness], signal});
    }

    void measure(View x, Waveform& waveform)
    {
        waveform.gain = correlation(x, signal, n);
        waveform.noise = std::max(power(x, n) - waveform.power(), 1e-4f * waveform.power());
    }
};

/// One step of Gauss and Newton.
void improve(View x, Sync sync, double likely_index, Waveform& w)
{
    Model model(sync, w);
    model.measure(x, w);
    Scratch<n> turned;
    kernels().derotate(x, model.signal, n, turned);
    const Complex inverse = std::conj(w.gain) / w.power();
    float errors[n];
    for (int i = 0; i < n; i++)
        errors[i] = turned.im[i] * inverse.real() + turned.re[i] * inverse.imag();

    const double radians[unknowns] = {0.5, pi, -pi * w.index / 2, pi * w.index};
    const double weight = 2 * w.power() / w.noise;
    LinearSystem<double, unknowns> system;
    for (int a = 0; a < unknowns; a++) {
        const float centre = kernels().sum(model.effects[a], n) / n; // the gain takes up the mean
        for (float& effect : model.effects[a])
            effect -= centre;
        system.right[a] = weight * radians[a] * kernels().dot(model.effects[a], errors, n);
        for (int b = 0; b <= a; b++)
            system.matrix[a][b] = system.matrix[b][a] =
                weight * radians[a] * radians[b] * kernels().dot(model.effects[a], model.effects[b], n);
    }
    system.expect(carrier, 0, 0.05);
    system.expect(index, likely_index - w.index, index_deviation);
    system.expect(delay, 0, 0.5);
    system.expect(softness, Waveform::likely_softness - w.softness, Waveform::softness_deviation);
    const auto step = system.solve();
    w.carrier += step[carrier], w.index += step[index], w.delay += step[delay], w.softness += step[softness];
    w.constrain();
}

/// Copies the sync word's samples, and draws those that a pulse has thrown far from the word back in.
void tame_outliers(View x, Sync sync, Waveform guess, View out)
{
    constexpr float outlier_ratio = 4; // over the median error's power
    Model model(sync, guess);
    model.measure(x, guess);
    Scratch<n + 2> errors;
    set(errors, 0, 0), set(errors, n + 1, 0);
    copy(x, n, errors + 1);
    add_scaled(model.signal, -guess.gain, n, errors + 1);
    float shares[n];
    kernels().smooth_powers(errors + 1, n, 1, shares);
    copy(x, n, out);
    if (kernels().first_above(shares, n, outlier_ratio * guess.noise) == n)
        return;
    const float limit = outlier_ratio * kernels().ranked(shares, n, n / 2) + least_power;
    for (float& share : shares)
        share = 1 - limit / std::max(share, limit);
    kernels().subtract_weighed(errors + 1, shares, n, out);
}

} // namespace

Waveform fit_sync(View raw, Sync sync, Waveform guess)
{
    Scratch<n> x;
    tame_outliers(raw, sync, guess, x);
    const double likely_index = guess.index - guess_excess;
    improve(x, sync, likely_index, guess);
    improve(x, sync, likely_index, guess);
    guess.stretch = guess.likely_stretch();
    measure_sync(x, sync, guess);
    return guess;
}

void measure_sync(View x, Sync sync, Waveform& waveform) { Model(sync, waveform).measure(x, waveform); }

double sync_delay_variance(const Waveform& waveform)
{
    const double radians_per_sample = 0.93 * pi * waveform.index / 2; // RMS
    return waveform.noise / (2 * n * waveform.power() * radians_per_sample * radians_per_sample);
}

void combine(View a, View b, Sync sync, const Waveform& guess, int first, int count, View out)
{
    Model model(sync, guess);
    Waveform on_a = guess, on_b = guess;
    model.measure(a, on_a);
    model.measure(b, on_b);

    // Wiener's weights. The estimate of the noise that the antennas share is shrunk, for it is noisy itself.
    using Wide = std::complex<double>;
    const Wide gain_a = on_a.gain, gain_b = on_b.gain;
    const double noise_a = on_a.noise, noise_b = on_b.noise;
    Wide shared = Wide(correlation(a, b, n)) - gain_a * std::conj(gain_b);
    const double coherence = std::norm(shared) / (noise_a * noise_b);
    shared *= 0.97 * coherence / (coherence + 2.0 / n) / std::max(1.0, std::sqrt(coherence));
    const Wide weight_a = noise_b * gain_a - shared * gain_b,
               weight_b = noise_a * gain_b - std::conj(shared) * gain_a;
    const double scale = 1 / (std::abs(weight_a) + std::abs(weight_b) + 1e-100);

    clear(out + first, count);
    add_scaled(a + first, Complex(std::conj(weight_a) * scale), count, out + first);
    add_scaled(b + first, Complex(std::conj(weight_b) * scale), count, out + first);
}

} // namespace gr::uat::phy
