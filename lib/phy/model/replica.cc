// SPDX-License-Identifier: GPL-3.0-or-later
#include "replica.h"

#include "phy/dsp/linear_system.h"

namespace gr::uat::phy
{
namespace
{

constexpr int block = 256;     ///< samples that share one delay
constexpr int most_rounds = 5; ///< a fit that has not settled by then has met a collision
/// A step is also small enough if it leaves this share of the power, which is about what the model lacks.
constexpr double model_error = 1e-4;
constexpr float least_noise_share = 1e-5f; ///< of the power, for a signal with no noise at all
/// How far one round may be expected to move the carrier, in radians per bit; the index; and the delay, in
/// samples.
constexpr double carrier_deviation = 0.05, index_deviation = 0.05, delay_deviation = 1;
/// The error that a unit of pulse shape leaves, beside that of one sample of delay.
constexpr double shape_error = 0.02;
/// What a turning phase leaves after the gain has followed it, in multiples of its squared step from cell to
/// cell.
constexpr double lag_error = 3;
/// Samples at the start and at the end that lean on the ramps, whose modulation is not known.
constexpr int first_timed = 2, last_untimed = 6;
constexpr double tolerance = 0.15; ///< a fit is finished when its last step is this small beside the noise
/// Timing that was fitted beside more error than this, as a share of the power, is fitted again after
/// retuning.
constexpr float disturbed_fit = 0.05f;
constexpr float wander = 0.001f; ///< radians squared that a transmitter's phase gains in one cell
/// A carrier that is pulled as the power comes on adds this many times as much to the first cell, and that
/// share of it to each next one.
constexpr float settling_wander = 8, settling_decay = 0.6f;
constexpr float most_trust = 1; ///< keeps the gain from following what the model lacks

constexpr int word_cells = 2 * sync_bits / Kernels::cell; ///< that lie wholly in the sync word
constexpr float shared_word_trust = 0.01f;

/// Whether the spread within the cells rises, and lasts, just where the sync word ends. Another burst that
/// began at the same time does that: its sync word looks like a part of this one's, and the gain must not
/// follow it.
bool may_share_word(const float* spread)
{
    constexpr float rise = 2.5f;
    const float* data = spread + word_cells + 1;
    return std::min(data[0] + data[1], data[2] + data[3]) / 2 >
           rise * kernels().sum(spread, word_cells) / word_cells;
}

/// How far the phase wanders between a cell and the one before, in units of `wander`.
float wander_before(int cell)
{
    static constexpr auto wanders = [] {
        std::array<float, 16> wanders = {};
        float settling = settling_wander;
        for (float& wander : wanders)
            wander = 1 + settling, settling *= settling_decay;
        return wanders;
    }();
    return cell < int(wanders.size()) ? wanders[cell] : 1;
}

} // namespace

void Replica::fit(View x, const PhasePath& path, const Waveform& start)
{
    d_waveform = start;
    d_shaped = false;
    d_samples = 2 * path.bits();
    d_cells = d_samples / cell; // every burst leaves half a cell over
    for (int round = 1;; round++) {
        trace(path);
        compare(x);
        follow_gain();
        const bool retuned = correct_carrier_and_index(), retimed = correct_timing();
        d_waveform.constrain();
        if ((retimed || (retuned && d_waveform.noise > disturbed_fit * d_waveform.power())) &&
            round < most_rounds)
            continue;
        // The timing is settled, and so is the course of the phase. Only its scale and its slope may not be.
        for (bool again = retuned; again && round < most_rounds; round++) {
            retune();
            compare(x);
            follow_gain();
            again = correct_carrier_and_index();
            d_waveform.constrain();
        }
        return;
    }
}

void Replica::trace(const PhasePath& path)
{
    for (int i = 0; i < d_samples; i += block)
        path.trace(d_waveform, i, std::min(block, d_samples - i),
                   {&d_count[i], &d_by_time[i], &d_by_shape[i], signal() + i});
}

void Replica::retune()
{
    for (int i = 0; i < d_samples; i += block)
        modulate(d_waveform, &d_count[i], i, std::min(block, d_samples - i), signal() + i);
}

void Replica::compare(View x)
{
    const View turned = d_turned.view(), means = d_cell_means.view();
    kernels().derotate(x, signal(), d_samples, turned);
    kernels().cell_means(turned.re, d_cells, means.re);
    kernels().cell_means(turned.im, d_cells, means.im);

    const float steady = std::abs(correlation(means + 1, means, d_cells - 1)) + least_power;
    d_waveform.gain = std::sqrt(steady);
    d_waveform.noise =
        std::max(power(turned, d_cells * cell) - power(means, d_cells), least_noise_share * steady) * cell /
        (cell - 1);
}

/// Smooths the cells' means with a Kalman filter in each direction, and joins them by lines. Cells that
/// another burst overlaps count for less, so that little of that burst is mistaken for this one.
void Replica::follow_gain()
{
    const View means = d_cell_means.view(), gain = d_gain.view();
    float spread[longest_cells + 2], trust[longest_cells];
    kernels().cell_powers(d_turned.view(), d_cells, spread + 1);
    for (int c = 0; c < d_cells; c++)
        spread[c + 1] -= power_at(means, c);
    spread[0] = spread[1], spread[d_cells + 1] = spread[d_cells];
    constexpr int pooled_cells = 3; // each cell is judged with its neighbours
    const float scale = wander * d_waveform.power() * 2 * cell * pooled_cells, least = scale / most_trust;
    for (int c = 0; c < d_cells; c++) // information, in units of that of one cell's wander
        trust[c] = scale / std::max(spread[c] + spread[c + 1] + spread[c + 2], least);
    if (may_share_word(spread + 1))
        for (int c = 0; c <= word_cells; c++)
            trust[c] = std::min(trust[c], shared_word_trust);

    // What the cells before, and the cells after, say of each cell. One loop, because each chain is slow.
    struct Evidence {
        Complex sum;
        float weight;
    };
    const auto advance = [&](const Evidence& so_far, int c, int boundary) {
        const float weight = so_far.weight + trust[c], kept = 1 / (1 + weight * wander_before(boundary));
        return Evidence{(so_far.sum + trust[c] * at(means, c)) * kept, weight * kept};
    };
    Scratch<longest_cells> sums[2], smooth;
    float weights[2][longest_cells];
    Evidence before = {}, after = {};
    for (int c = 0, back = d_cells - 1; c < d_cells; c++, back--) {
        set(sums[0], c, before.sum), weights[0][c] = before.weight;
        set(sums[1], back, after.sum), weights[1][back] = after.weight;
        before = advance(before, c, c + 1), after = advance(after, back, back);
    }
    for (int c = 0; c < d_cells; c++) {
        const float weight = weights[0][c] + weights[1][c] + trust[c] + least_power;
        set(smooth, c, (at(sums[0], c) + at(sums[1], c) + trust[c] * at(means, c)) / weight);
    }
    for (const auto& [knots, out] : {std::pair{smooth.re, gain.re}, std::pair{smooth.im, gain.im}}) {
        std::fill_n(out, cell / 2, knots[0]);
        for (int c = 0; c < d_cells; c++) {
            const float from = knots[c], slope = c + 1 < d_cells ? (knots[c + 1] - from) / cell : 0;
            float* line = out + c * cell + cell / 2;
            for (int i = 0; i < cell; i++)
                line[i] = from + slope * (i + 0.5f);
        }
    }
}

/// Explains how the phase moves from cell to cell. Returns whether the change is worth another round.
bool Replica::correct_carrier_and_index()
{
    const View means = d_cell_means.view();
    const int n = d_cells - 1;
    float counts[longest_cells], phase_step[longest_cells];
    Scratch<longest_cells> turns;
    kernels().cell_means(d_count.data(), d_cells, counts);
    kernels().derotate(means + 1, means, n, turns);
    for (int c = 0; c < n; c++)
        phase_step[c] = float(pi) * (counts[c + 1] - counts[c]);

    const double signal = d_waveform.power(), variance = d_waveform.noise / signal / cell + wander,
                 bits = cell / 2;
    LinearSystem<double, 2> system;
    system.matrix[0][0] = n * bits * bits / variance;
    system.matrix[0][1] = system.matrix[1][0] = bits * kernels().sum(phase_step, n) / variance;
    system.matrix[1][1] = kernels().dot(phase_step, phase_step, n) / variance;
    system.right = {bits * kernels().sum(turns.im, n) / signal / variance,
                    kernels().dot(phase_step, turns.im, n) / signal / variance};
    system.expect(0, 0, carrier_deviation);
    system.expect(1, 0, index_deviation);
    const auto [carrier, index] = system.solve();
    d_waveform.carrier += carrier;
    d_waveform.index += index;
    // The gain follows a slow turn, but shrinks as it does. What that leaves should stay well under the
    // noise.
    const auto& m = system.matrix;
    const double left =
        lag_error * variance / n *
        (m[0][0] * carrier * carrier + 2 * m[0][1] * carrier * index + m[1][1] * index * index);
    return left > tolerance * d_waveform.noise / signal + model_error;
}

/// Explains the fast part of the phase error by delay, clock error and shape. Returns as above.
bool Replica::correct_timing()
{
    const Kernels& k = kernels();
    const double signal = d_waveform.power(), weight = 2 * signal / d_waveform.noise;
    const double by_delay = -pi * d_waveform.index / 2, radians = pi * d_waveform.index;
    LinearSystem<double, 2> timing;
    LinearSystem<double, 1> shape;
    Scratch<block> error;
    for (int i = first_timed; i < d_samples - last_untimed; i += block) {
        const int n = std::min(block, d_samples - last_untimed - i);
        k.derotate(d_turned.view() + i, d_gain.view() + i, n, error);
        const float *slope = &d_by_time[i], *by_shape = &d_by_shape[i];
        const double total = k.sum(slope, n), lever = i + n / 2.0;
        const double size =
            weight * by_delay * by_delay * std::max(k.dot(slope, slope, n) - total * total / n, 0.0);
        const double pull =
            weight * by_delay * (k.dot(slope, error.im, n) - total * k.sum(error.im, n) / n) / signal;
        timing.matrix[0][0] += size;
        timing.matrix[1][0] = timing.matrix[0][1] += size * lever;
        timing.matrix[1][1] += size * lever * lever;
        timing.right[0] += pull;
        timing.right[1] += pull * lever;
        shape.matrix[0][0] += weight * radians * radians * k.dot(by_shape, by_shape, n);
        shape.right[0] += weight * radians * k.dot(by_shape, error.im, n) / signal;
    }
    timing.expect(0, 0, delay_deviation);
    timing.expect(1, d_waveform.likely_clock_error() - d_waveform.clock_error,
                  Waveform::clock_error_deviation);
    shape.expect(0, Waveform::likely_shape - d_waveform.shape, Waveform::shape_deviation);
    const auto [delay, clock_error] = timing.solve();
    const double reshaping = shape.solve()[0], last_delay = delay + clock_error * d_samples;
    d_waveform.delay += delay;
    d_waveform.clock_error += clock_error;
    d_waveform.shape += reshaping;
    d_delay_variance = timing.variance(0);
    const double left =
        std::max(delay * delay, last_delay * last_delay) + shape_error * reshaping * reshaping;
    return left > tolerance * d_waveform.noise / signal + model_error;
}

View Replica::samples()
{
    const View gain = d_gain.view();
    if (!std::exchange(d_shaped, true)) {
        for (int i = 0; i < d_samples; i++)
            gain.im[i] = -gain.im[i];
        kernels().derotate(signal(), gain, d_samples, signal());
        clear(signal() + d_samples, margin);
    }
    return signal();
}

} // namespace gr::uat::phy
