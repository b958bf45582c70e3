// SPDX-License-Identifier: GPL-3.0-or-later
#include "scanner.h"

#include "pulse_remover.h"

namespace gr::uat::phy
{
namespace
{

// The weakest burst that can be decoded raises the power by half, even when shared by two antennas. So sync
// words are sought only where the power that follows stands over the noise, which on a quiet channel is
// seldom.
constexpr int gate_step = 128, gate_reach = 512;
constexpr float least_step_ratio = 1.12f, least_mean_ratio = 1.2f;
/// One hop in this many is searched whole, lest bursts with no gaps between them pass for noise for ever.
constexpr int patrol_hops = 32;

/// Whether the power stays up wherever even a basic message that starts within a step of here would be on the
/// air.
bool may_hold_burst(const Channel::Survey& survey, Place place, float noise)
{
    constexpr int cells = gate_step / Kernels::cell, steps = gate_reach / gate_step - 1;
    const float* powers = &survey.powers[(place - survey.first) / Kernels::cell];
    float total = 0;
    for (int step = 1; step <= steps; step++) {
        const float power = kernels().sum(powers + step * cells, cells) / cells;
        if (power <= least_step_ratio * noise)
            return false;
        total += power;
    }
    return total > steps * least_mean_ratio * noise;
}

} // namespace

Scanner::Scanner(const InputSettings& settings) : d_bytes_per_sample(bytes_per_sample(settings.format))
{
    static_assert(unscanned >= gate_reach + pulse_reach + Kernels::cell);
    const Channel channel(settings, 2 * reach + 2 * hop + FrontEnd::largest_output);
    d_antennas.assign(settings.antennas, channel);
}

std::size_t Scanner::take(const void* const* inputs, std::size_t offset, std::size_t count)
{
    for (Channel& antenna : d_antennas) {
        const auto* input = static_cast<const char*>(*inputs++) + offset * d_bytes_per_sample;
        count = antenna.front_end().take(input, count, statistics);
    }
    statistics.samples += count;
    return count;
}

bool Scanner::extend()
{
    for (Channel& antenna : d_antennas)
        antenna.extend(horizon() - 2 * burst_margin);
    if (d_antennas[0].end() < d_end + hop)
        return false;

    const Place from = std::exchange(d_end, d_end + hop);
    budget.earn(hop);
    statistics.carriers = 0;
    for (Channel& antenna : d_antennas) {
        antenna.admit(from, std::min(d_end, d_last));
        statistics.carriers += antenna.carriers();
    }
    statistics.noise_dbfs = decibels(d_antennas[0].noise());
    scan(std::max<Place>(from - unscanned, -Kernels::cell), d_end - unscanned);
    return true;
}

void Scanner::scan(Place from, Place to)
{
    if (from >= to)
        return;
    const bool patrol = d_end / hop % patrol_hops == 0;
    for (Channel& antenna : d_antennas) {
        Channel::Survey survey = antenna.survey(from, to + gate_reach);
        const int affordable = int(budget.left(WorkBudget::Work::cancellation) / WorkBudget::pulse);
        const int removed = antenna.remove_pulses(survey, affordable);
        budget.spend(removed * WorkBudget::pulse);
        statistics.pulses_removed += removed;

        const float noise = patrol ? 0 : antenna.sure_noise();
        for (Place first = from; first < to; first += gate_step) {
            Place last = first;
            while (last < to && may_hold_burst(survey, last, noise))
                last += gate_step;
            statistics.shed_triggers +=
                find_triggers(d_antennas, antenna, first, std::min(last, to), budget, d_triggers);
            first = last;
        }
    }
}

void Scanner::settle()
{
    for (Channel& antenna : d_antennas)
        antenna.settle(std::max<Place>(oldest(), 0), std::clamp<Place>(horizon(), 0, d_last));
}

void Scanner::rescan(Place from, Place to)
{
    scan(std::max({from, oldest(), Place(-Kernels::cell)}), std::min(to, d_end - unscanned));
}

bool Scanner::check_carriers()
{
    float noise = 0;
    for (const Channel& antenna : d_antennas)
        noise += antenna.noise();
    const bool louder = noise > 1.5f * d_noise_at_check;
    if (d_end < d_next_carrier_check && !louder)
        return false;

    const Place from = std::max<Place>(oldest(), 0), to = std::min(d_end, d_last);
    bool found = false;
    for (Channel& antenna : d_antennas)
        for (int i = 0; i < Channel::most_notches && antenna.notch_new_carrier(from, to); i++)
            found = true;
    // A carrier that has just come on fills the whole window only a few hops later.
    if (!louder || found || d_end >= d_next_carrier_check) {
        d_next_carrier_check = d_end + (found ? 1 : 32) * hop;
        d_noise_at_check = noise;
    } else
        d_next_carrier_check = std::min(d_next_carrier_check, d_end + 3 * hop);
    if (found)
        rescan(oldest(), d_end);
    return found;
}

} // namespace gr::uat::phy
