// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_cleaning.h"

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

Cleaner::Result clean(Antenna& antenna, const Trigger& trigger, const Wanted& wanted, WorkBudget& budget)
{
    return antenna.cleaner().clean(antenna[trigger.start], burst_samples(longest(trigger.sync)),
                                   antenna.spectrum(), wanted, budget);
}

} // namespace

Cleaner::Result clean_burst(Antenna& antenna, const Trigger& trigger, WorkBudget& budget)
{
    const View raw = antenna[trigger.start];
    Waveform waveform = fit_sync(raw, trigger.sync, trigger.guess);
    if (waveform.noise > disturbed_noise * antenna.noise() + disturbed_share * waveform.power() &&
        antenna.cleaner().excise(raw, 2 * sync_bits, antenna.spectrum(), {}, budget).changed)
        waveform = fit_sync(antenna.cleaner().samples(), trigger.sync, trigger.guess);
    Wanted wanted = wanted_by(waveform);
    wanted.steady_noise = antenna.meter().pulse_share() < steady_pulse_share;
    return clean(antenna, trigger, wanted, budget);
}

void clean_around(Replica& replica, Antenna& antenna, const Trigger& trigger, WorkBudget& budget)
{
    Wanted wanted = wanted_by(replica.waveform());
    wanted.power = 0;
    wanted.tone_power *= trigger.sync == Sync::uplink ? unmatched_fill : 0;

    const View raw = antenna[trigger.start], cleaned = antenna.cleaner().samples();
    replica.add_to(raw, -1);
    const float excised = clean(antenna, trigger, wanted, budget).excised;
    replica.add_to(raw, 1);
    // What speaks against the replica's bits has been filtered. It is made as loud again as they are.
    add_scaled(cleaned, excised / (1 - std::min(excised, most_made_up)), burst_samples(longest(trigger.sync)),
               cleaned);
    replica.add_to(cleaned, 1);
}

} // namespace gr::uat::phy
