// SPDX-License-Identifier: GPL-3.0-or-later
#include "scanner.h"

#include "coherent_search.h"
#include "discriminator_search.h"

namespace gr::uat::phy
{
namespace
{

/// One batch in this many is searched whole, lest bursts with no gaps between them pass for noise for ever.
constexpr int ungated_batches = 128;

/// The noise's spectrum is learned from the quietest frame of so many batches, which outlast an uplink.
constexpr int spectrum_batches = 2;
/// Interference is measured once in so many batches, which is 36 times a second.
constexpr int meter_batches = 7;

} // namespace

Scanner::Scanner(const InputSettings& settings) : d_bytes_per_sample(bytes_per_sample(settings.format))
{
    static_assert(unscanned >= gate_reach && unscanned >= Cleaner::reach + 2 * sync_bits);
    for (int a = 0; a < std::max(settings.antennas, 1); a++)
        d_antennas.emplace_back(settings, 2 * reach + 2 * batch + Cleaner::reach + FrontEnd::largest_output);
}

void Scanner::set_channel_offset(double hz)
{
    for (Antenna& antenna : d_antennas)
        antenna.front_end().set_channel_offset(hz);
}

std::size_t Scanner::take(const void* const* inputs, std::size_t offset, std::size_t count)
{
    for (Antenna& antenna : d_antennas) {
        const auto* input = static_cast<const char*>(*inputs++) + offset * d_bytes_per_sample;
        count = antenna.front_end().take(input, count);
    }
    statistics.samples += count;
    return count;
}

bool Scanner::extend()
{
    for (Antenna& antenna : d_antennas)
        antenna.extend(final_before() - Cleaner::reach, statistics);
    if (d_antennas[0].end() < d_end + batch)
        return false;

    const SampleIndex from = std::exchange(d_end, d_end + batch);
    budget.earn(batch);
    for (Antenna& antenna : d_antennas)
        antenna.admit(from, std::min(d_end, d_last));
    return true;
}

void Scanner::learn_noise()
{
    const Span span = {std::max<SampleIndex>(oldest(), 0), std::min(complete_before() - batch, d_last)};
    for (std::vector<Span>* spans : {&d_bursts, &d_uplinks})
        erase_if(*spans, [&](Span burst) { return burst.to < span.from; });
    if (d_end / batch % spectrum_batches == 0) {
        statistics.carriers = 0;
        for (Antenna& antenna : d_antennas) {
            antenna.learn_spectrum(span, d_uplinks);
            statistics.carriers += antenna.spectrum().carriers();
        }
    }
    if (d_end / batch % meter_batches == 0) {
        for (Antenna& antenna : d_antennas)
            antenna.measure_interference(span, d_bursts);
        statistics.interference = d_antennas[0].meter().report();
    }
    statistics.noise_dbfs = decibels(d_antennas[0].noise());
}

std::vector<Trigger> Scanner::take_triggers()
{
    for (const Trigger& trigger : d_triggers) {
        d_bursts.push_back({trigger.start, trigger.end()});
        if (trigger.sync == Sync::uplink)
            d_uplinks.push_back(d_bursts.back());
    }
    return std::exchange(d_triggers, {});
}

void Scanner::search_strong()
{
    search_strong({std::max<SampleIndex>(d_end - batch - unscanned, -Kernels::cell), d_end - unscanned});
}

void Scanner::search_weak(SampleIndex to)
{
    const SampleIndex from = std::exchange(d_searched, std::clamp(to, d_searched, d_end - unscanned));
    search_weak({from, d_searched});
}

/// Only a `costly` search is worth the strict gate or, where the power says nothing, a look at the spectrum.
std::vector<Span> Scanner::gate(Span span, bool costly)
{
    if (span.from >= span.to)
        return {};
    if (d_end / batch % ungated_batches == 0)
        return {span};
    std::vector<Span> open;
    for (Antenna& antenna : d_antennas)
        if (!costly && (is_saturated(antenna) || is_swamped(antenna)))
            return {span};
        else if (is_swamped(antenna))
            gate_by_spectrum(antenna, span, open);
        else
            gate_by_power(antenna, span, int(d_antennas.size()), costly, costly && seeks_faint(), open);
    join(open);
    return open;
}

void Scanner::search_strong(Span span)
{
    for (const auto [from, to] : gate(span, false))
        for (Antenna& antenna : d_antennas)
            statistics.shed_triggers += find_strong_triggers({antenna[from], antenna.noise()}, from,
                                                             int(to - from), budget, d_triggers);
}

void Scanner::search_weak(Span span)
{
    for (const Span open : gate(span, true))
        for (SampleIndex from = open.from; from < open.to; from += batch) {
            const int n = int(std::min<SampleIndex>(open.to - from, batch)), length = n + 2 * sync_bits;
            // What the filter has taken may have been an uplink's zero fill, whose sync word now looks like a
            // pulse.
            bool doubtful = false;
            for (Antenna& antenna : d_antennas) {
                const Cleaner::Result result =
                    antenna.cleaner().clean(antenna[from], length, antenna.spectrum(), {}, budget);
                statistics.pulses_removed += result.pulses;
                doubtful |= result.tones > 0 && !is_swamped(antenna);
            }
            const std::size_t before = d_triggers.size();
            if (!search_cleaned(from, n) || !doubtful || d_triggers.size() > before)
                continue;
            for (Antenna& antenna : d_antennas)
                antenna.cleaner().subtract_pulses(antenna[from], length, antenna.noise(), budget);
            search_cleaned(from, n);
        }
}

bool Scanner::search_cleaned(SampleIndex from, int n)
{
    bool pulsed = false;
    std::vector<Searched> cleaned;
    for (Antenna& antenna : d_antennas) {
        pulsed |= antenna.cleaner().limit_pulses(n + 2 * sync_bits, antenna.noise());
        cleaned.push_back({antenna.cleaner().samples(), antenna.noise()});
    }
    statistics.shed_triggers += find_triggers(cleaned, from, n, seeks_faint(), budget, d_triggers);
    return pulsed;
}

void Scanner::settle()
{
    for (Antenna& antenna : d_antennas)
        antenna.settle(std::max<SampleIndex>(oldest(), 0),
                       std::clamp<SampleIndex>(final_before(), 0, d_last));
}

void Scanner::rescan(Span span)
{
    const SampleIndex from = std::max({span.from, oldest(), SampleIndex(-Kernels::cell)});
    search_strong({from, std::min(span.to, d_end - unscanned)});
    search_weak({from, std::min(span.to, d_searched)});
}

} // namespace gr::uat::phy
