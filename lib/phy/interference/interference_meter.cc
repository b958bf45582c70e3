// SPDX-License-Identifier: GPL-3.0-or-later
#include "interference_meter.h"

#include <functional>

namespace gr::uat::phy
{
namespace
{

constexpr int n = Spectrum::bins, cells = n / Kernels::cell;
using Cells = std::array<float, cells>;

/// A cell is under a pulse if it has this many times the power of the noise, once the filter has been
/// through.
constexpr float pulse_ratio = 4;

/// A cell is as long as a byte. The code mends one byte in seven, and a disturbed cell is not always a wrong
/// byte, so a burst must be strong enough for about this many of a frame's worst cells.
constexpr int worst_cells = cells / 4;
/// In white noise they are this far over the noise.
constexpr float white_worst_db = 1.2f;

/// The site is always disturbed if this quantile of its frames has that loss.
constexpr float disturbed_db = 10, better_moments = 0.25f;
/// Most messages must get through, so the loss that is reported is that of the worse moments.
constexpr float worse_moments = 0.8f;

/// These keep the figures finite.
constexpr float largest_ratio = 1e12f, most_excised = 0.9f;

Cells powers_of(View x)
{
    Cells powers;
    kernels().cell_powers(x, cells, powers.data());
    return powers;
}

float loss_in_time_db(Cells powers, float noise)
{
    std::nth_element(powers.begin(), powers.begin() + worst_cells, powers.end(), std::greater());
    double product = 1;
    for (int c = 0; c < worst_cells; c++)
        product *= std::clamp(powers[c] / noise, 1.0f, largest_ratio);
    return float(decibels(product) / worst_cells - white_worst_db);
}

/// The filter takes its share from the burst, and what is missing distorts the rest about as much again.
float loss_in_frequency_db(float excised)
{
    return float(-2 * decibels(1 - std::min(excised, most_excised)));
}

} // namespace

void InterferenceMeter::measure(View x, const NoiseSpectrum& spectrum, float noise, Cleaner& cleaner)
{
    const float weight = 1.0f / std::min<std::uint64_t>(d_frames + 1, memory_frames);
    const auto average = [weight](float& mean, float value) { mean += weight * (value - mean); };

    WorkBudget unlimited;
    const Cleaner::Result result = cleaner.excise(x, n, spectrum, {}, unlimited);
    const View cleaned = cleaner.samples();
    const Cells pulsed = powers_of(cleaned);
    const auto under_pulse = [&](float power) { return power > pulse_ratio * noise; };
    average(d_pulse_share, float(std::count_if(pulsed.begin(), pulsed.end(), under_pulse)) / cells);
    average(d_excised_share, result.excised);

    Pulses pulses(cleaned, n, noise);
    const bool subtracted = pulses.subtract(cells) > 0;
    d_losses_db[d_frames++ % memory_frames] =
        loss_in_time_db(subtracted ? powers_of(cleaned) : pulsed, noise) +
        loss_in_frequency_db(result.excised);
    d_always_disturbed = loss_db(better_moments) > disturbed_db;

    Spectrum frame;
    frame.analyse(x);
    const Bands heard = bands_of(frame.powers());
    if (result.changed || pulses.exceed(pulse_ratio)) {
        cleaner.limit_pulses(n, noise);
        frame.analyse(cleaned);
    }
    const Bands left = bands_of(frame.powers());
    for (std::size_t b = 0; b < heard.size(); b++)
        average(d_heard[b], heard[b]), average(d_left[b], left[b]);
}

float InterferenceMeter::loss_db(float quantile) const
{
    const int known = int(std::min<std::uint64_t>(d_frames, memory_frames));
    return known ? kernels().ranked(d_losses_db.data(), known, int(quantile * known)) : 0;
}

Interference InterferenceMeter::report() const
{
    return {d_frames > 0, d_pulse_share, d_excised_share, std::max(loss_db(worse_moments), 0.0f),
            d_heard,      d_left};
}

} // namespace gr::uat::phy
