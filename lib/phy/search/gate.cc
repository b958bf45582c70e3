// SPDX-License-Identifier: GPL-3.0-or-later
#include "gate.h"

namespace gr::uat::phy
{
namespace
{

constexpr int cell = Kernels::cell;
constexpr int step = 64, step_cells = step / cell; ///< the gate opens and shuts by steps
/// Even a basic message that begins within one step is on the air throughout the next so many.
constexpr int covered_steps = burst_samples(Kind::basic) / step - 1;
constexpr int covered_cells = covered_steps * step_cells, covered_samples = covered_steps * step;

// Powers, in multiples of the noise.
/// The weakest burst that can be decoded on one antenna: an Eb/N0 of 2 dB.
constexpr float weakest_burst = 0.8f; // tuned on weak hump
/// The same for deep decoding: 0 dB.
constexpr float faintest_burst = 0.5f;
/// Power over the floor beyond this may be a pulse or a neighbour, which could be removed.
constexpr float removable = 4;
/// Eight samples with no more than this are a pause. Noise has one in ten such stretches, and a burst at an
/// Eb/N0 of 5 dB one in several thousand.
constexpr float pause = 0.6f;
/// A stretch with more than this is disturbed.
constexpr float disturbed = 10;

/// The sum of squared shortfalls that rules a burst out. Noise gives 5.5, and the weakest burst 0.7.
constexpr float most_shortfall = 1.5f; // tuned on weak hump
/// A burst that can be decoded keeps each cell at about this share of the mean power, or more.
constexpr float steady_share = 0.85f;
/// Its sum of squared shortfalls from that may be larger, since its louder cells raise the mean.
constexpr float most_unsteadiness = 2;

/// The floor over the noise from which on an antenna is swamped.
constexpr float swamping_ratio = 2.5f;
/// The weakest burst raises the level of some frame by half. Noise alone moves it by a tenth.
constexpr float least_rise = 1.3f; // tuned on pager neighbour

/// How far each cell falls short of a power, as a share of it, squared.
void find_shortfalls(const float* powers, int n, float expected, float* out)
{
    const float inverse = 1 / expected;
    for (int c = 0; c < n; c++) {
        const float shortfall = std::max(1 - inverse * powers[c], 0.0f);
        out[c] = shortfall * shortfall;
    }
}

/// In noise that keeps changing its level, a burst must be about as strong as the louder noise. Then the
/// quieter cells fall short of the mean.
bool is_steady(const float* powers, float cap)
{
    float values[covered_cells];
    for (int c = 0; c < covered_cells; c++)
        values[c] = std::min(powers[c], cap);
    const float mean = kernels().sum(values, covered_cells) / covered_cells;
    find_shortfalls(powers, covered_cells, steady_share * mean + least_power, values);
    return kernels().sum(values, covered_cells) <= most_unsteadiness;
}

/// Where no weak burst stands a chance, the briefest pause between pulses shows that no strong one is there.
class Pauses
{
public:
    explicit Pauses(Antenna& antenna) : d_antenna(antenna), d_most(pause * antenna.noise()) {}

    /// Whether there is one in the covered samples from this position on. Positions must come in order.
    bool within(SampleIndex from)
    {
        for (d_examined = std::max(d_examined, from); d_last < from && d_examined < from + covered_samples;
             d_examined += step)
            if (has_pause(d_antenna[d_examined]))
                d_last = d_examined;
        return d_last >= from;
    }

private:
    bool has_pause(View x) const
    {
        // Eight samples are averaged. Of pauses that cross from one step to the next, the longer ones are
        // found.
        constexpr int length = Kernels::delay_taps, n = step - length;
        constexpr float weight = -1.0f / length,
                        weights[length] = {weight, weight, weight, weight, weight, weight, weight, weight};
        float powers[step], minus_means[n];
        kernels().smooth_powers(x, step, 1, powers);
        kernels().delay(powers, weights, n, minus_means);
        return kernels().first_above(minus_means, n, -d_most) < n;
    }

    Antenna& d_antenna;
    const float d_most;
    SampleIndex d_examined = INT64_MIN, d_last = INT64_MIN;
};

void append(Span span, std::vector<Span>& spans)
{
    if (!spans.empty() && spans.back().to == span.from)
        spans.back().to = span.to;
    else
        spans.push_back(span);
}

} // namespace

/// Interference can only add power, so a loud cell says nothing. But a burst never pauses, so each quiet cell
/// speaks against one. That keeps the gate shut through pulses, and through noise that keeps changing its
/// level.
void gate_by_power(Antenna& antenna, Span span, int antennas, bool strict, bool faint,
                   std::vector<Span>& open)
{
    constexpr int most_steps = 128;
    const float floor = antenna.sure_floor(), noise = antenna.noise();
    if (floor <= least_power)
        return open.push_back(span);
    const float expected = floor + (faint ? faintest_burst : weakest_burst) * std::min(floor, noise) /
                                       std::sqrt(float(antennas));
    const bool hopeless = strict && antenna.meter().always_disturbed();
    Pauses pauses(antenna);
    for (SampleIndex first = span.from - (span.from & (step - 1)); first < span.to;
         first += most_steps * step) {
        const int steps = int(std::min<SampleIndex>((span.to - first + step - 1) / step, most_steps));
        const float* powers = antenna.powers(first + step);
        float shortfalls[(most_steps + covered_steps) * step_cells], by_step[most_steps + covered_steps],
            margins[most_steps];
        find_shortfalls(powers, (steps - 1) * step_cells + covered_cells, expected, shortfalls);
        for (int s = 0; s < steps - 1 + covered_steps; s++)
            by_step[s] =
                (shortfalls[4 * s] + shortfalls[4 * s + 1]) + (shortfalls[4 * s + 2] + shortfalls[4 * s + 3]);
        for (int s = 0; s < steps; s++) {
            margins[s] = most_shortfall;
            for (int k = 0; k < covered_steps; k++)
                margins[s] -= by_step[s + k];
        }
        for (int s = 0; (s += kernels().first_above(margins + s, steps - s, 0)) < steps; s++) {
            const SampleIndex from = first + s * step;
            const float* covered = powers + s * step_cells;
            if (hopeless && kernels().sum(covered, covered_cells) > covered_cells * disturbed * noise &&
                pauses.within(from + step))
                continue;
            if (!strict || is_steady(covered, floor + removable * noise))
                append({std::max(from, span.from), std::min(from + step, span.to)}, open);
        }
    }
}

bool is_swamped(const Antenna& antenna) { return antenna.sure_floor() > swamping_ratio * antenna.noise(); }

bool is_saturated(const Antenna& antenna)
{
    constexpr float near_full_scale = 0.1f; // -10 dBFS
    return antenna.floor() > near_full_scale;
}

void gate_by_spectrum(Antenna& antenna, Span span, std::vector<Span>& open)
{
    // Each frame answers for the bursts that would fill its middle, and for a step more on either side.
    constexpr int stride = Spectrum::bins / 2;
    for (SampleIndex first = span.from; first < span.to; first += stride) {
        const Spectrum::Bins& powers = antenna.cleaner().analyse(antenna[first], antenna.noise());
        if (level_of(powers, antenna.spectrum()) > least_rise * antenna.noise())
            open.push_back({std::max(first - step, span.from), std::min(first + stride + step, span.to)});
    }
}

void join(std::vector<Span>& spans)
{
    constexpr int near = 4 * step; // searching so many samples costs less than cleaning another span
    std::sort(spans.begin(), spans.end(), [](const Span& a, const Span& b) { return a.from < b.from; });
    std::size_t count = 0;
    for (const Span& span : spans)
        if (count > 0 && span.from <= spans[count - 1].to + near)
            spans[count - 1].to = std::max(spans[count - 1].to, span.to);
        else
            spans[count++] = span;
    spans.resize(count);
}

} // namespace gr::uat::phy
