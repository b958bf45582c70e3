// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_cleaning.h"

#include "phy/interference/spur.h"
#include "phy/model/sync_fit.h"

namespace gr::uat::phy
{
namespace
{

/// A sync word is disturbed if its fit leaves this many times the noise, and that share of its own power.
constexpr float disturbed_noise = 1.5f, disturbed_share = 0.1f;

/// Noise that pulses take less of the time than this is steady.
constexpr float steady_pulse_share = 0.003f;
/// Of a filter that takes more of the channel than this, too little is left to be made louder.
constexpr float most_made_up = 0.5f;
/// A replica with some wrong bits leaves about this share of an uplink's zero fill.
constexpr float unmatched_fill = 0.2f;

Wanted wanted_by(const Waveform& w) { return {w.power(), w.power(), w.carrier_hz(), w.index * bit_rate / 2}; }

Cleaner::Result clean_with(const NoiseSpectrum& spectrum, Antenna& antenna, const Trigger& trigger,
                           WorkBudget& budget)
{
    const View raw = antenna[trigger.start];
    Waveform waveform = fit_sync(raw, trigger.sync, trigger.guess);
    if (waveform.noise > disturbed_noise * antenna.noise() + disturbed_share * waveform.power() &&
        antenna.cleaner().excise(raw, 2 * sync_bits, spectrum, {}, budget).changed)
        waveform = fit_sync(antenna.cleaner().samples(), trigger.sync, trigger.guess);
    Wanted wanted = wanted_by(waveform);
    wanted.steady_noise = antenna.meter().pulse_share() < steady_pulse_share;
    return antenna.cleaner().clean(raw, burst_samples(longest(trigger.sync)), spectrum, wanted, budget);
}

} // namespace

Cleaner::Result clean_burst(Antenna& antenna, const Trigger& trigger, WorkBudget& budget)
{
    return clean_with(antenna.spectrum(), antenna, trigger, budget);
}

std::optional<Cleaner::Result> clean_beside_spur(Antenna& antenna, const Trigger& trigger, WorkBudget& budget)
{
    constexpr int reach = Cleaner::reach;
    static_assert(Spur::side <= reach);
    const Wanted wanted = wanted_by(trigger.guess);
    const double zeros_hz = wanted.carrier_hz - wanted.deviation_hz;
    const auto carrier =
        antenna.spectrum().carrier_between(zeros_hz - tone_tolerance_hz, zeros_hz + tone_tolerance_hz);
    if (!carrier)
        return std::nullopt;
    const View raw = antenna[trigger.start];
    const int n = burst_samples(longest(trigger.sync));
    budget.spend(WorkBudget::frame);
    const std::optional<Spur> spur = fit_spur(raw, n, carrier->hz, carrier->power);
    if (!spur)
        return std::nullopt;
    spur->add_to(raw, -reach, n + 2 * reach, -1);
    Cleaner::Result result = clean_with(antenna.spectrum().without(*carrier), antenna, trigger, budget);
    spur->add_to(raw, -reach, n + 2 * reach, 1);
    result.changed = true;
    return result;
}

void clean_around(Replica& replica, Antenna& antenna, const Trigger& trigger, WorkBudget& budget)
{
    Wanted wanted = wanted_by(replica.waveform());
    wanted.power = 0;
    wanted.tone_power *= trigger.sync == Sync::uplink ? unmatched_fill : 0;

    const View raw = antenna[trigger.start], cleaned = antenna.cleaner().samples();
    replica.add_to(raw, -1);
    const int n = burst_samples(longest(trigger.sync));
    const float excised = antenna.cleaner().clean(raw, n, antenna.spectrum(), wanted, budget).excised;
    replica.add_to(raw, 1);
    // What speaks against the replica's bits has been filtered. It is made as loud again as they are.
    add_scaled(cleaned, excised / (1 - std::min(excised, most_made_up)), n, cleaned);
    replica.add_to(cleaned, 1);
}

} // namespace gr::uat::phy
