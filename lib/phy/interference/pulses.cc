// SPDX-License-Identifier: GPL-3.0-or-later
// Subtraction: blanking a pulse would blank ten bits of the burst under it. But a pulse is smooth and a burst
// is not, so a few Hermite functions describe the pulse and take little of the burst along. The first is a
// Gaussian, and the others are used only as far as the pulse's shape calls for them. Sharp-edged pulses, and
// whatever still stands out, are blanked.
#include "pulses.h"

namespace gr::uat::phy
{
namespace
{

constexpr int longest_side = 28; ///< of a pulse from its peak, in samples
constexpr int half_window = 40;  ///< of the fit
constexpr int most_orders = 20;  ///< more would take most of the burst under the pulse along

// Powers, in multiples of the background. Noise seldom reaches any but the edge's.
constexpr float cell_threshold = 3;        ///< a cell that may hold a pulse
constexpr float peak_threshold = 5;        ///< the peak of a pulse
constexpr float edge_threshold = 2;        ///< where it ends
constexpr float term_threshold = 6;        ///< a Hermite function that is worth subtracting
constexpr float in_phase_threshold = 3;    ///< the part of a sample along a sharp pulse, which is blanked
constexpr float blanking_threshold = 9;    ///< a sample that is left of a pulse, which is blanked
constexpr float limiting_threshold = 2.5f; ///< a sample in a pulse that is turned down
constexpr float unlimited = 1e6f;          ///< the same for any other sample

constexpr double least_variance = 0.5; ///< samples squared: a narrower pulse does not pass a radio's filter
constexpr double window_widths = 4;    ///< on each side; a Gaussian has nothing left beyond
constexpr float largest_exponent = 40; ///< keeps a Gaussian's tails from becoming slow subnormal numbers
/// A fit that leaves more than the background this many times and this share of the pulse is not of a pulse.
constexpr float fitted_background = 2, fitted_share = 0.05f;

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
    const double centre = moment / total,
                 variance = std::max(spread / total - centre * centre, least_variance);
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
        term[i] = height * std::exp(-std::min(t[i] * t[i] / 2, largest_exponent));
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

/// Whether it is one smooth hump of a carrier, as far as the samples around its peak show. Noise is not.
bool is_smooth(View peak)
{
    constexpr float least_width = 0.15f;    // the share of the peak's power that is left two samples away
    constexpr float least_coherence = 0.7f; // between neighbouring samples
    if (std::min(power_at(peak, -2), power_at(peak, 2)) < least_width * power_at(peak, 0))
        return false;
    const float expected = least_coherence * power(peak + -3, 7);
    return std::norm(correlation(peak + -2, peak + -3, 6)) >= expected * expected;
}

/// Takes a pulse out of the cell that starts at x. Returns whether there was one.
bool remove_pulse(View x, float background)
{
    float powers[Kernels::cell];
    kernels().smooth_powers(x, Kernels::cell, 1, powers);
    const int peak = int(std::max_element(powers, powers + Kernels::cell) - powers);
    if (powers[peak] < peak_threshold * background || !is_smooth(x + peak))
        return false;

    const Outline pulse = outline(x, peak, background);
    const int half = std::min(int(window_widths * pulse.width) + 2, half_window), n = 2 * half;
    const int first = int(std::lround(pulse.centre)) - half;
    const View window = x + first;

    // Turn the pulse onto the real axis, fit it there, and turn what is left back.
    Scratch<2 * half_window> carrier, turned;
    oscillate(0, pulse.turns_per_sample, n, carrier);
    const int core = std::min(int(pulse.width) + 1, half);
    const double phase =
        std::arg(correlation(window + (half - core), carrier + (half - core), 2 * core)) / (2 * pi);
    oscillate(phase, pulse.turns_per_sample, n, carrier);
    kernels().derotate(window, carrier, n, turned);
    take_out(turned, n, pulse.centre - first, pulse.width, background);
    if (power(turned, n) > fitted_background * background + fitted_share * power(window, n))
        return false;
    oscillate(-phase, -pulse.turns_per_sample, n, carrier);
    kernels().derotate(turned, carrier, n, window);

    for (int i = std::max(half - 2 * core, 0); i < std::min(half + 2 * core, n); i++)
        if (power_at(window, i) > blanking_threshold * background)
            set(window, i, 0);
    return true;
}

} // namespace

Pulses::Pulses(View x, int n, float noise) : d_x(x), d_cells(whole_cells(n) / cell)
{
    // The background on one side is its quietest three cells in a row: other pulses may fill the rest.
    constexpr int side = reach / cell, run = 3;
    constexpr float shortfall = 0.91f; // of the quietest of them, in noise
    float powers[most_cells + 2 * side], runs[most_cells + 2 * side], sides[most_cells + side + 1];
    kernels().cell_powers(x + -reach, d_cells + 2 * side, powers);
    for (int c = 0; c + run <= d_cells + 2 * side; c++)
        runs[c] = powers[c] + powers[c + 1] + powers[c + 2];
    for (int c = 0; c <= d_cells + side; c++) {
        sides[c] = runs[c];
        for (int k = 1; k + run <= side; k++)
            sides[c] = std::min(sides[c], runs[c + k]);
    }
    const float least = std::max(noise, least_power);
    for (int c = 0; c < d_cells; c++) {
        d_backgrounds[c] = std::max(std::max(sides[c], sides[c + side + 1]) * (1 / (run * shortfall)), least);
        d_ratios[c] = powers[side + c] / d_backgrounds[c];
    }
}

bool Pulses::exceed(float ratio) const { return kernels().first_above(d_ratios, d_cells, ratio) < d_cells; }

void Pulses::limit(float ratio, View out) const
{
    float weights[longest];
    float limits[most_cells];
    for (int c = 0; c < d_cells; c++) {
        const float most =
            std::max({d_ratios[std::max(c - 1, 0)], d_ratios[c], d_ratios[std::min(c + 1, d_cells - 1)]});
        limits[c] = (most > ratio ? limiting_threshold : unlimited) * d_backgrounds[c];
    }
    kernels().smooth_powers(d_x, d_cells * cell, 1, weights);
    kernels().limiting_weights(limits, d_cells, weights);
    kernels().weigh(d_x, weights, d_cells * cell, out);
}

int Pulses::subtract(int most)
{
    constexpr int most_in_cell = 2; // both pulses of a pair may reach into one
    int removed = 0;
    for (int c = 0; (c += kernels().first_above(d_ratios + c, d_cells - c, cell_threshold)) < d_cells; c++) {
        const View here = d_x + c * cell;
        const int enough = std::min(removed + most_in_cell, most);
        while (removed < enough && power(here, cell) > cell_threshold * d_backgrounds[c] &&
               remove_pulse(here, d_backgrounds[c]))
            removed++;
    }
    return removed;
}

} // namespace gr::uat::phy
