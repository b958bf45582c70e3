// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform.h"

#include "phy/dsp/low_pass.h"

#include <array>

namespace gr::uat::phy
{
namespace
{

constexpr int pulse_bits = 4, pulse_steps = 64; ///< the table spans this many bits on each side
constexpr int delay_steps = 64;                 ///< for each sample, so a delay is within 4 ns
/// Of the interpolator, in cycles per sample: the whole band, or the 625 kHz on each side that hold the
/// burst.
constexpr double wide_cutoff = 0.5, narrow_cutoff = 0.3;
constexpr double kaiser_beta = 3; ///< eight taps are too few for a deeper stop band

struct PulsePoint {
    float phase, frequency;
};
using PulseTable = std::array<PulsePoint, 2 * pulse_bits * pulse_steps + 1>;

template <typename Frequency>
PulseTable tabulate(Frequency frequency)
{
    PulseTable table;
    double phase = 0;
    for (std::size_t i = 0; i < table.size(); i++) {
        const double t = double(i) / pulse_steps - pulse_bits;
        table[i] = {float(phase), float(frequency(t + 1e-7))};
        phase += frequency(t + 0.5 / pulse_steps) / pulse_steps;
    }
    const float total = table.back().phase;
    for (PulsePoint& point : table)
        point = {point.phase / total, point.frequency / total};
    return table;
}

const PulseTable raised_cosine =
    tabulate([](double t) { return std::sin(pi * t) / (pi * t) * std::cos(pi * t / 2) / (1 - t * t); });

const PulseTable gaussian = tabulate([](double t) {
    const double steepness = pi * 0.5 * std::sqrt(2 / std::log(2));
    return std::erf(steepness * (t + 0.5)) - std::erf(steepness * (t - 0.5));
});

using DelayTable = std::array<std::array<float, Kernels::delay_taps>, delay_steps + 1>;
constexpr int delay_centre = Kernels::delay_taps / 2 - 1;

DelayTable delay_table(double cutoff_cycles)
{
    DelayTable table;
    for (int step = 0; step <= delay_steps; step++)
        for (int j = 0; j < Kernels::delay_taps; j++)
            table[step][j] = float(low_pass_tap(j - delay_centre - double(step) / delay_steps, cutoff_cycles,
                                                Kernels::delay_taps / 2.0, kaiser_beta));
    return table;
}

const DelayTable wide_delays = delay_table(wide_cutoff), narrow_delays = delay_table(narrow_cutoff);

} // namespace

void Waveform::constrain()
{
    constexpr double most_delay = 3;            // samples
    constexpr double most_clock_error = 300e-6; // a bad crystal's error and a transmitter's
    constexpr double most_carrier = 1.6;        // radians per bit: 265 kHz, just past what is searched
    constexpr double least_index = 0.4, most_index = 1.4; // beyond these a discriminator fails too
    constexpr double least_shape = -1, most_shape = 3;    // from nearly rectangular to a Gaussian of BT 0.3
    delay = std::clamp(delay, -most_delay, most_delay);
    clock_error = std::clamp(clock_error, -most_clock_error, most_clock_error);
    carrier = std::clamp(carrier, -most_carrier, most_carrier);
    index = std::clamp(index, least_index, most_index);
    shape = std::clamp(shape, least_shape, most_shape);
}

Measurement Waveform::measure(double delay_variance, float noise_floor) const
{
    constexpr double highest_ebn0_db = 99; // a synthetic signal may have no noise at all
    return {delay, 1e9 * std::sqrt(delay_variance) / working_rate, decibels(power() + noise_floor),
            std::min(decibels(2.0 * power() / std::max(noise_floor, least_power)), highest_ebn0_db),
            carrier_hz()};
}

PhasePulse phase_pulse(double t, double shape)
{
    const double position =
        (std::clamp<double>(t, -pulse_bits, pulse_bits - 1e-6) + pulse_bits) * pulse_steps;
    const int i = int(position);
    const float late = float(position - i), soft = float(shape);
    const auto read = [&](const PulseTable& table) {
        return PulsePoint{table[i].phase + late * (table[i + 1].phase - table[i].phase),
                          table[i].frequency + late * (table[i + 1].frequency - table[i].frequency)};
    };
    const PulsePoint a = read(raised_cosine), b = read(gaussian);
    return {a.phase + soft * (b.phase - a.phase), a.frequency + soft * (b.frequency - a.frequency),
            b.phase - a.phase};
}

PhasePath::PhasePath(Sync sync, const Bytes& frame)
    : d_bits(sync_bits + 8 * int(frame.size())), d_counts(2 * d_bits + 2 * margin)
{
    float* out = &d_counts[margin + 2];
    int count = 0;
    const auto append = [&](bool bit) {
        count += 2 * bit - 1;
        out[0] = out[1] = float(count);
        out += 2;
    };
    for (int k = 0; k < sync_bits; k++)
        append(sync_bit(sync, k));
    for (const std::uint8_t byte : frame)
        for (int shift = 7; shift >= 0; shift--)
            append(byte >> shift & 1);
    std::fill(out, d_counts.data() + d_counts.size(), float(count));
}

void PhasePath::trace(const Waveform& waveform, int first, int n, const Trace& out) const
{
    constexpr int taps = Kernels::pulse_taps, earliest = 1 - taps / 2;
    // Half bits from the start of the first bit to sample `first`, exact in the middle of the n samples.
    const double halves = (first + n / 2.0 - waveform.delay) / (1 + waveform.clock_error) + 1 - n / 2.0;
    const int whole = int(std::floor(halves));

    // A count's weight is the pulse of the bit before it less that of the bit after it.
    float value[2][taps], by_time[2][taps], by_shape[2][taps];
    for (int parity = 0; parity < 2; parity++) {
        const double into_bit = (((whole + parity) & 1) + halves - whole) / 2;
        PhasePulse before = {1, 0, 0};
        for (int j = 0; j < taps; j++) {
            const PhasePulse after =
                j + 1 < taps ? phase_pulse(into_bit - (earliest + j + 0.5), waveform.shape) : PhasePulse{};
            value[parity][j] = before.value - after.value;
            by_time[parity][j] = before.by_time - after.by_time;
            by_shape[parity][j] = before.by_shape - after.by_shape;
            before = after;
        }
    }
    const float* counts = &d_counts[margin + whole + 2 * earliest];
    kernels().shape(counts, value, n, out.count);
    kernels().shape(counts, by_time, n, out.by_time);
    kernels().shape(counts, by_shape, n, out.by_shape);
    modulate(waveform, out.count, first, n, out.signal);
}

void modulate(const Waveform& waveform, const float* counts, int first, int n, View out)
{
    const double turns_per_sample = waveform.carrier / (4 * pi), turns = turns_per_sample * first;
    kernels().phasors(counts, float(waveform.index / 2), float(turns - std::floor(turns)),
                      float(turns_per_sample), n, out);
}

void interpolate(View x, double position, int n, View out, bool narrow)
{
    const double whole = std::floor(position);
    const float* taps =
        (narrow ? narrow_delays : wide_delays)[int((position - whole) * delay_steps + 0.5)].data();
    const View from = x + (int(whole) - delay_centre);
    kernels().delay(from.re, taps, n, out.re);
    kernels().delay(from.im, taps, n, out.im);
}

} // namespace gr::uat::phy
