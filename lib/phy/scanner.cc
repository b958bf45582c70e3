// SPDX-License-Identifier: GPL-3.0-or-later
#include "scanner.h"

#include "pulse_remover.h"

namespace gr::uat::phy
{

Scanner::Scanner(const InputSettings& settings) : d_bytes_per_sample(bytes_per_sample(settings.format))
{
    static_assert(unscanned >= trigger_reach && unscanned >= 2 * sync_bits + 2 * pulse_reach + Kernels::cell);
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
    for (Channel& antenna : d_antennas) {
        const int affordable = int(budget.left(WorkBudget::Work::cancellation) / WorkBudget::pulse);
        const int removed = antenna.remove_pulses(from, to + 2 * sync_bits, affordable);
        budget.spend(removed * WorkBudget::pulse);
        statistics.pulses_removed += removed;
    }
    const auto found = find_triggers(d_antennas, from, to, budget, statistics.shed_triggers);
    d_triggers.insert(d_triggers.end(), found.begin(), found.end());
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
        while (antenna.notch_new_carrier(from, to))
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
