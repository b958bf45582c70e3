// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_finder.h"

#include "phy/demodulation/burst_cleaning.h"
#include "phy/model/sync_fit.h"
#include "phy/search/scanner.h"

#include <stdexcept>

namespace gr::uat::phy
{

struct BurstFinder::State {
    Scanner scanner;
    std::vector<Trigger> waiting = {};
    std::optional<Trigger> last = {};
    bool finished = false;

    void on_batch(std::vector<Burst>& out)
    {
        scanner.learn_noise();
        scanner.search_strong();
        scanner.search_weak();
        for (const Trigger& trigger : scanner.take_triggers())
            waiting.push_back(trigger);
        std::stable_sort(waiting.begin(), waiting.end(),
                         [](const Trigger& a, const Trigger& b) { return a.start < b.start; });
        cut_before(scanner.complete_before(), out);
    }

    void cut_before(SampleIndex end, std::vector<Burst>& out)
    {
        auto next = waiting.begin();
        for (; next != waiting.end() && next->start < end; ++next) {
            if (last && same_word(*last, *next))
                continue;
            last = *next;
            for (auto other = next; other != waiting.end() && other->start <= next->start + 2; ++other)
                if (same_word(*other, *next))
                    last = merged(*last, *other);
            if (scanner.budget.allows(WorkBudget::Work::trigger))
                out.push_back(cut(*last));
            else
                scanner.statistics.shed_triggers++;
        }
        waiting.erase(waiting.begin(), next);
    }

    Burst cut(const Trigger& trigger)
    {
        (trigger.sync == Sync::adsb ? scanner.statistics.adsb_triggers
                                    : scanner.statistics.uplink_triggers)++;
        scanner.budget.spend(burst_bits(longest(trigger.sync))); // keeps later stages from being swamped
        Antenna& antenna = scanner.antennas()[0];
        if (!clean_beside_spur(antenna, trigger, scanner.budget))
            clean_burst(antenna, trigger, scanner.budget);
        antenna.cleaner().limit_pulses(burst_samples(longest(trigger.sync)), antenna.noise());
        const View x = antenna.cleaner().samples();
        const Waveform waveform = fit_sync(x, trigger.sync, trigger.guess);

        constexpr double rounding_variance = 1.0 / 12; // of a position to a whole sample
        const int length = Burst::length(trigger.sync);
        Burst burst = {trigger.sync, std::vector<Complex>(length),
                       waveform.measure(sync_delay_variance(waveform) + rounding_variance, antenna.noise())};
        for (int i = 0; i < length; i++)
            burst.samples[i] = at(x, i - Burst::lead);
        // The position stays on a whole sample, which adds to its error. The demodulator finds the fraction.
        burst.measurement.position = trigger.start * scanner.ratio();
        return burst;
    }
};

BurstFinder::BurstFinder(const InputSettings& settings) : d_state(new State{Scanner(settings)})
{
    if (settings.antennas != 1)
        throw std::invalid_argument("only the all-in-one receiver takes two antennas");
}

BurstFinder::~BurstFinder() = default;

std::vector<Burst> BurstFinder::push(const void* input, std::size_t count)
{
    std::vector<Burst> out;
    if (!d_state->finished)
        d_state->scanner.push(&input, count, [&] { d_state->on_batch(out); });
    return out;
}

std::vector<Burst> BurstFinder::finish()
{
    std::vector<Burst> out;
    d_state->finished = true;
    d_state->scanner.finish([&] { d_state->on_batch(out); });
    return out;
}

void BurstFinder::set_channel_offset(double hz) { d_state->scanner.set_channel_offset(hz); }

Statistics BurstFinder::statistics() const { return d_state->scanner.statistics; }

} // namespace gr::uat::phy
