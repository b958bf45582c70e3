// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "gate.h"
#include "trigger.h"

#include <utility>

namespace gr::uat::phy
{

/// Holds the latest samples of each antenna, moves along the stream in batches, and finds the triggers.
///
///        final_before()      complete_before()       end of the samples
///     ---------|--------------------|--------------------|
///       bursts may be tried again     bursts may be unfinished
class Scanner
{
public:
    static constexpr int batch = 8192; ///< samples, which last 3.9 ms

    explicit Scanner(const InputSettings& settings);

    /// Takes `count` samples of each antenna, and calls on_batch() after each batch.
    template <typename OnBatch>
    void push(const void* const* inputs, std::size_t count, OnBatch on_batch)
    {
        for (std::size_t taken = 0; taken < count;) {
            taken += take(inputs, taken, count - taken);
            if (d_antennas[0].front_end().full() && extend())
                on_batch();
        }
    }

    /// Appends silence until complete_before() has passed the last sample.
    template <typename OnBatch>
    void finish(OnBatch on_batch)
    {
        d_last = SampleIndex(std::ceil(statistics.samples / ratio()));
        while (complete_before() < d_last)
            if (extend())
                on_batch();
    }

    void set_channel_offset(double hz);

    /// The triggers found since the last call. Two of them may be for the same sync word.
    std::vector<Trigger> take_triggers();

    // The steps for each batch, in their order.

    /// Learns from the samples whose bursts have all been found, and subtracted if they can be.
    void learn_noise();
    /// Searches the new batch with the discriminator.
    void search_strong();
    /// Searches coherently, from where the last call ended up to a sample. A user that subtracts the strong
    /// bursts first saves most of this work.
    void search_weak(SampleIndex to = INT64_MAX);

    /// Searches again where the samples have changed.
    void rescan(Span span);

    /// For a user that subtracts what it decodes, once in each batch: the samples now before final_before()
    /// show the true noise floor, which lets the search skip quiet stretches.
    void settle();

    SampleIndex complete_before() const { return d_end - reach; }
    SampleIndex final_before() const { return complete_before() - reach; }

    /// No burst may begin before this sample, or after that one.
    SampleIndex oldest() const { return final_before() - batch; }
    SampleIndex newest() const { return d_end - unscanned; }

    /// Whether all of the burst has arrived. Before complete_before() it has, and so has any ADS-B burst
    /// within it.
    bool whole(const Trigger& trigger) const { return trigger.end() <= newest(); }

    std::vector<Antenna>& antennas() { return d_antennas; }
    /// Input samples for each working sample.
    double ratio() const { return d_antennas[0].front_end().ratio(); }

    bool deep = false; ///< whether faint triggers are wanted too
    WorkBudget budget;
    Statistics statistics;

private:
    static constexpr int unscanned = 1216; ///< what cleaning and searching need to see ahead
    static constexpr int reach = burst_samples(Kind::uplink) + burst_samples(Kind::long_) + unscanned;

    std::size_t take(const void* const* inputs, std::size_t offset, std::size_t count);
    bool extend();
    std::vector<Span> gate(Span span, bool costly);
    void search_strong(Span span);
    void search_weak(Span span);
    bool search_cleaned(SampleIndex from, int n);
    bool seeks_faint() const { return deep && budget.allows(WorkBudget::Work::deep); }

    int d_bytes_per_sample;
    std::vector<Antenna> d_antennas;
    std::vector<Trigger> d_triggers;
    SampleIndex d_end = 0, d_last = INT64_MAX;
    std::vector<Span> d_bursts, d_uplinks; ///< that the triggers may begin
    SampleIndex d_searched = -Kernels::cell;
};

} // namespace gr::uat::phy
