// SPDX-License-Identifier: GPL-3.0-or-later
#include "spur.h"

#include <array>

namespace gr::uat::phy
{
namespace
{

constexpr int block = 128; ///< samples in which a carrier that is 2 kHz off hardly turns
constexpr int side_blocks = Spur::side / block;
constexpr double widest_error_hz = 2e3;
/// From one frequency that is tried to the next, the phase across the burst moves by this many turns.
constexpr double step_turns = 1.0 / 32;
constexpr float least_share = 0.7f; ///< of the expected power; a carrier that wanders has less

} // namespace

void Spur::add_to(View x, int first, int n, float factor) const
{
    Scratch<block> carrier;
    for (int i = first; i < first + n; i += block) {
        oscillate(turns_per_sample * i, turns_per_sample, block, carrier);
        add_scaled(carrier, factor * gain, std::min(block, first + n - i), x + i);
    }
}

std::optional<Spur> fit_spur(View x, int n, double hz, float power)
{
    struct Mean {
        double centre;
        Complex value;
    };
    const double nominal = hz / working_rate;
    std::array<Mean, 2 * side_blocks> means;
    Scratch<block> carrier;
    for (int b = 0; b < int(means.size()); b++) {
        const int first = (b - side_blocks) * block + (b < side_blocks ? 0 : n);
        oscillate(nominal * first, nominal, block, carrier);
        means[b] = {first + (block - 1) / 2.0, correlation(x + first, carrier, block)};
    }

    // The peak of the periodogram.
    const double step = step_turns / (n + Spur::side), widest = widest_error_hz / working_rate;
    std::array<Complex, 2 * side_blocks> terms, turns;
    for (std::size_t b = 0; b < means.size(); b++) {
        terms[b] = means[b].value * std::polar(1.0f / means.size(), float(2 * pi * widest * means[b].centre));
        turns[b] = std::polar(1.0f, float(-2 * pi * step * means[b].centre));
    }
    Spur best = {};
    for (double error = -widest; error <= widest; error += step) {
        Complex sum = 0;
        for (std::size_t b = 0; b < terms.size(); b++)
            sum += terms[b], terms[b] *= turns[b];
        if (std::norm(sum) > std::norm(best.gain))
            best = {nominal + error, sum};
    }
    return std::norm(best.gain) > least_share * power ? std::optional(best) : std::nullopt;
}

} // namespace gr::uat::phy
