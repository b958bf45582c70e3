// SPDX-License-Identifier: GPL-3.0-or-later
// Blanking a pulse would blank ten bits of the burst under it. But a pulse is smooth and a burst is not, so a
// few Hermite functions describe the pulse and take little of the burst along. The first is a Gaussian, and
// the others are used only as far as the pulse's shape calls for them. Sharp-edged pulses, and whatever
// still stands out, are blanked.
#include "pulse_remover.h"

namespace gr::uat::phy
{
namespace
{

constexpr int longest_side = 28; ///< of a pulse from its peak, in samples
constexpr int half_window = 40;  ///< of the fit
constexpr int most_orders = 20;
// Powers, in multiples of the background.
constexpr float cell_threshold = 3, peak_threshold = 5, edge_threshold = 2;
constexpr float term_threshold = 6, in_phase_threshold = 3, blanking_threshold = 9;

float smooth_power(View x, int i) { return (power_at(x, i - 1) + power_at(x, i) + power_at(x, i + 1)) / 3; }

struct Outline {
    double centre, width; ///< of the Gaussian envelope, in samples
    double turns_per_sample;
};

Outline outline(View x, int peak, float background)
{
    int first = peak, last = peak;
    while (first > peak - longest_side && smooth_power(x, first - 1) > edge_threshold * background)
        first--;
    while (last < peak + longest_side && smooth_power(x, last + 1) > edge_threshold * background)
        last++;
    double total = least_power, moment = 0, spread = 0;
    for (int i = first - 1; i <= last + 1; i++) {
        const double excess = std::max(power_at(x, i) - background, 0.0f);
        total += excess, moment += excess * i, spread += excess * i * i;
    }
    const double centre = moment / total, variance = std::max(spread / total - centre * centre, 0.5);
    const Complex turn = correlation(x + first, x + (first - 1), last - first + 2);
    return {centre, std::sqrt(2 * variance), std::arg(turn) / (2 * pi)};
}

/// Subtracts each Hermite function that is clearly in x, in phase and in quadrature apart.
/// Returns how many there were.
int subtract_hermite_terms(View x, int n, double centre, double width, float background)
{
    float t[2 * half_window], rows[2][2 * half_window] = {};
    float *term = rows[0], *other = rows[1];
    const float height = float(1 / std::sqrt(width * std::sqrt(pi)));
    for (int i = 0; i < n; i++) {
        t[i] = float((i - centre) / width);
        term[i] = height * std::exp(-std::min(t[i] * t[i] / 2, 40.0f));
    }
    int terms = 0;
    const int orders = std::min(int(2 * width * width) + 1, most_orders); // higher ones would alias
    for (int order = 0; order < orders; order++, std::swap(term, other)) {
        for (float* part : {x.re, x.im}) {
            const float amount = kernels().dot(part, term, n);
            if (amount * amount <= term_threshold * background)
                continue;
            terms++;
            for (int i = 0; i < n; i++)
                part[i] -= amount * term[i];
        }
        const float up = std::sqrt(2.0f / (order + 1)), down = std::sqrt(float(order) / (order + 1));
        for (int i = 0; i < n; i++)
            other[i] = up * t[i] * term[i] - down * other[i];
    }
    return terms;
}

/// Blanks the real part where it stands out, which spares the half of a burst that is in quadrature to a
/// pulse. Returns on how many samples.
int blank_in_phase(View x, int n, float background)
{
    int blanked = 0;
    for (int i = 0; i < n; i++)
        if (x.re[i] * x.re[i] > in_phase_threshold * background)
            x.re[i] = 0, blanked++;
    return blanked;
}

/// Fits or blanks a pulse that lies along the real axis: whichever takes less of what is under it.
void take_out(View x, int n, double centre, double width, float background)
{
    Scratch<2 * half_window> blanked;
    copy(x, n, blanked);
    const int samples = blank_in_phase(blanked, n, background);
    const int terms = subtract_hermite_terms(x, n, centre, width, background);
    // What is left of the pulse does harm, and so does each real number taken out of the burst.
    const auto harm = [&](View rest, int removed) { return n * power(rest, n) + removed * background; };
    if (harm(blanked, samples) < harm(x, terms))
        copy(blanked, n, x);
}

} // namespace

float pulse_background(const float* power)
{
    // The quietest of four cells, because the other pulse of a pair may fill two.
    const auto least = [](const float* p) { return std::min(std::min(p[0], p[1]), std::min(p[2], p[3])); };
    const float before = least(power - 4), after = least(power + 1);
    const float background = std::max({before, after, least_power});
    return power[0] > cell_threshold * background ? background : 0;
}

bool remove_pulse(View x, float background)
{
    int peak = 0;
    for (int i = 1; i < Kernels::cell; i++)
        if (smooth_power(x, i) > smooth_power(x, peak))
            peak = i;
    if (smooth_power(x, peak) < peak_threshold * background)
        return false;

    const Outline pulse = outline(x, peak, background);
    const int half = std::min(int(4 * pulse.width) + 2, half_window), n = 2 * half;
    const int first = int(std::lround(pulse.centre)) - half;
    const View window = x + first;

    // Turn the pulse onto the real axis, fit it there, and turn what is left back.
    Scratch<2 * half_window> carrier;
    oscillate(0, pulse.turns_per_sample, n, carrier);
    const int core = std::min(int(pulse.width) + 1, half);
    const double phase =
        std::arg(correlation(window + (half - core), carrier + (half - core), 2 * core)) / (2 * pi);
    oscillate(phase, pulse.turns_per_sample, n, carrier);
    kernels().derotate(window, carrier, n, window);
    take_out(window, n, pulse.centre - first, pulse.width, background);
    oscillate(-phase, -pulse.turns_per_sample, n, carrier);
    kernels().derotate(window, carrier, n, window);

    for (int i = std::max(half - 2 * core, 0); i < std::min(half + 2 * core, n); i++)
        if (power_at(window, i) > blanking_threshold * background)
            set(window, i, 0);
    return true;
}

} // namespace gr::uat::phy
