// SPDX-License-Identifier: GPL-3.0-or-later
#include "scanner.h"

namespace gr::uat::phy
{
namespace
{

/// One hop in this many is searched whole, lest bursts with no gaps between them pass for noise for ever.
constexpr int patrol_hops = 128;

/// The noise's spectrum is learned from the quietest frame of so many hops, which outlast an uplink.
constexpr int spectrum_hops = 2;
/// Interference is measured once in so many hops, which is 36 times a second.
constexpr int meter_hops = 7;

} // namespace

Scanner::Scanner(const InputSettings& settings) : d_bytes_per_sample(bytes_per_sample(settings.format))
{
    static_assert(unscanned >= gate_reach && unscanned >= Cleaner::reach + 2 * sync_bits);
    for (int a = 0; a < std::max(settings.antennas, 1); a++)
        d_antennas.emplace_back(settings, 2 * reach + 2 * hop + Cleaner::reach + FrontEnd::largest_output);
}

void Scanner::set_channel_offset(double hz)
{
    for (Channel& antenna : d_antennas)
        antenna.front_end().set_channel_offset(hz);
}

std::size_t Scanner::take(const void* const* inputs, std::size_t offset, std::size_t count)
{
    for (Channel& antenna : d_antennas) {
        const auto* input = static_cast<const char*>(*inputs++) + offset * d_bytes_per_sample;
        count = antenna.front_end().take(input, count);
    }
    statistics.samples += count;
    return count;
}

bool Scanner::extend()
{
    for (Channel& antenna : d_antennas)
        antenna.extend(horizon() - Cleaner::reach, statistics);
    if (d_antennas[0].end() < d_end + hop)
        return false;

    const Place from = std::exchange(d_end, d_end + hop);
    budget.earn(hop);
    for (Channel& antenna : d_antennas)
        antenna.admit(from, std::min(d_end, d_last));
    learn();
    search_strong({std::max<Place>(from - unscanned, -Kernels::cell), d_end - unscanned});
    return true;
}

/// From the samples whose bursts have all been found, and subtracted if they can be.
void Scanner::learn()
{
    const Span span = {std::max<Place>(oldest(), 0), std::min(frontier() - hop, d_last)};
    for (std::vector<Span>* spans : {&d_bursts, &d_uplinks})
        erase_if(*spans, [&](Span burst) { return burst.to < span.from; });
    if (d_end / hop % spectrum_hops == 0) {
        statistics.carriers = 0;
        for (Channel& antenna : d_antennas) {
            antenna.learn_spectrum(span, d_uplinks);
            statistics.carriers += antenna.spectrum().carriers();
        }
    }
    if (d_end / hop % meter_hops == 0) {
        for (Channel& antenna : d_antennas)
            antenna.measure_interference(span, d_bursts);
        statistics.interference = d_antennas[0].meter().report();
    }
    statistics.noise_dbfs = decibels(d_antennas[0].noise());
}

std::vector<Trigger> Scanner::take_triggers()
{
    for (const Trigger& trigger : d_triggers) {
        d_bursts.push_back({trigger.place, trigger.end()});
        if (trigger.sync == Sync::uplink)
            d_uplinks.push_back(d_bursts.back());
    }
    return std::exchange(d_triggers, {});
}

void Scanner::search(Place to)
{
    const Place from = std::exchange(d_searched, std::clamp(to, d_searched, d_end - unscanned));
    search_weak({from, d_searched});
}

/// Only a `costly` search is worth the strict gate or, where the power says nothing, a look at the spectrum.
std::vector<Span> Scanner::gate(Span span, bool costly)
{
    if (span.from >= span.to)
        return {};
    if (d_end / hop % patrol_hops == 0)
        return {span};
    std::vector<Span> open;
    for (Channel& antenna : d_antennas)
        if (!costly && (is_saturated(antenna) || is_swamped(antenna)))
            return {span};
        else if (is_swamped(antenna))
            gate_by_spectrum(antenna, span, open);
        else
            gate_by_power(antenna, span, int(d_antennas.size()), costly, open);
    join(open);
    return open;
}

void Scanner::search_strong(Span span)
{
    for (const auto [from, to] : gate(span, false))
        for (Channel& antenna : d_antennas)
            statistics.shed_triggers += find_strong_triggers({antenna[from], antenna.noise()}, from,
                                                             int(to - from), budget, d_triggers);
}

void Scanner::search_weak(Span span)
{
    for (const Span open : gate(span, true))
        for (Place from = open.from; from < open.to; from += hop) {
            const int n = int(std::min<Place>(open.to - from, hop)), length = n + 2 * sync_bits;
            // What the filter has taken may have been an uplink's zero fill, whose sync word now looks like a
            // pulse.
            bool doubtful = false;
            for (Channel& antenna : d_antennas) {
                const Cleaner::Result result =
                    antenna.cleaner().clean(antenna[from], length, antenna.spectrum(), {}, budget);
                statistics.pulses_removed += result.pulses;
                doubtful |= result.tones > 0 && !is_swamped(antenna);
            }
            const std::size_t before = d_triggers.size();
            if (!search_cleaned(from, n) || !doubtful || d_triggers.size() > before)
                continue;
            for (Channel& antenna : d_antennas)
                antenna.cleaner().subtract_pulses(antenna[from], length, antenna.noise(), budget);
            search_cleaned(from, n);
        }
}

bool Scanner::search_cleaned(Place from, int n)
{
    bool pulsed = false;
    std::vector<Searched> cleaned;
    for (Channel& antenna : d_antennas) {
        pulsed |= antenna.cleaner().limit_pulses(n + 2 * sync_bits, antenna.noise());
        cleaned.push_back({antenna.cleaner().samples(), antenna.noise()});
    }
    statistics.shed_triggers += find_triggers(cleaned, from, n, budget, d_triggers);
    return pulsed;
}

void Scanner::settle()
{
    for (Channel& antenna : d_antennas)
        antenna.settle(std::max<Place>(oldest(), 0), std::clamp<Place>(horizon(), 0, d_last));
}

void Scanner::rescan(Span span)
{
    const Place from = std::max({span.from, oldest(), Place(-Kernels::cell)});
    search_strong({from, std::min(span.to, d_end - unscanned)});
    search_weak({from, std::min(span.to, d_searched)});
}

} // namespace gr::uat::phy
