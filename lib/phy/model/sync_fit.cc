// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_fit.h"

#include "phy/dsp/linear_system.h"

#include <numeric>

namespace gr::uat::phy
{
namespace
{

constexpr int n = 2 * sync_bits;
// What is believed before the fit.
constexpr double index_deviation = 0.05; ///< among transmitters
constexpr double carrier_deviation =
    0.05;                               ///< of the search's guess, in radians per bit: about one of its steps
constexpr double delay_deviation = 0.5; ///< of the search's guess, in samples
/// The noise is taken for at least this share of the signal, which is about what the model itself lacks.
constexpr float least_noise_share = 1e-4f;
/// The root mean square of the frequency during a sync word, as a share of the deviation.
constexpr double rms_frequency = 0.93;
/// The search errs on the high side, to reach the higher indexes too.
constexpr double guess_excess = 0.01;

/// The unknowns, in the order of Model::effects.
enum { carrier, index, delay, shape, unknowns };

struct Model {
    alignas(32) float effects[unknowns][n]; ///< proportional to each unknown's effect on the phase
    Scratch<n> signal;

    Model(Sync sync, const Waveform& waveform)
    {
        static const PhasePath words[] = {{Sync::adsb, {}}, {Sync::uplink, {}}};
        std::iota(effects[carrier], effects[carrier] + n, 0.0f);
        words[int(sync)].trace(waveform, 0, n, {effects[index], effects[delay], effects[shape], signal});
    }

    void measure(View x, Waveform& waveform)
    {
        waveform.gain = correlation(x, signal, n);
        waveform.noise = std::max(power(x, n) - waveform.power(), least_noise_share * waveform.power());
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
    system.expect(carrier, 0, carrier_deviation);
    system.expect(index, likely_index - w.index, index_deviation);
    system.expect(delay, 0, delay_deviation);
    system.expect(shape, Waveform::likely_shape - w.shape, Waveform::shape_deviation);
    const auto step = system.solve();
    w.carrier += step[carrier], w.index += step[index], w.delay += step[delay], w.shape += step[shape];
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
    guess.clock_error = guess.likely_clock_error();
    measure_sync(x, sync, guess);
    return guess;
}

void measure_sync(View x, Sync sync, Waveform& waveform) { Model(sync, waveform).measure(x, waveform); }

double sync_delay_variance(const Waveform& waveform)
{
    const double radians_per_sample = rms_frequency * pi * waveform.index / 2;
    return waveform.noise / (2 * n * waveform.power() * radians_per_sample * radians_per_sample);
}

} // namespace gr::uat::phy
