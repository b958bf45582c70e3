// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "gate.h"
#include "sync_detector.h"

#include <utility>

namespace gr::uat::phy
{

/// Moves a window along the stream in fixed hops, and finds the triggers in it.
///
///     horizon()             frontier()                   end of the samples
///         |  may be tried again  |  bursts may be unfinished  |
class Scanner
{
public:
    static constexpr int hop = 8192;

    explicit Scanner(const InputSettings& settings);

    /// Takes `count` samples of each antenna, and calls on_hop() after each hop.
    template <typename OnHop>
    void push(const void* const* inputs, std::size_t count, OnHop on_hop)
    {
        for (std::size_t taken = 0; taken < count;) {
            taken += take(inputs, taken, count - taken);
            if (d_antennas[0].front_end().full() && extend())
                on_hop();
        }
    }

    /// Appends silence until the frontier has passed the last sample.
    template <typename OnHop>
    void finish(OnHop on_hop)
    {
        d_last = Place(std::ceil(statistics.samples / ratio()));
        while (frontier() < d_last)
            if (extend())
                on_hop();
    }

    void set_channel_offset(double hz);

    /// The triggers found since the last call. Two of them may be for the same sync word.
    std::vector<Trigger> take_triggers();

    /// Each hop is searched for strong bursts as it enters. This searches for all others, from where the last
    /// call ended up to a place. A user that subtracts the strong ones first saves most of the work.
    void search(Place to = INT64_MAX);

    /// Searches again where the samples have changed.
    void rescan(Span span);

    /// For a user that subtracts what it decodes, once in each hop: the samples now past the horizon show the
    /// true noise floor, which lets the search skip quiet stretches.
    void settle();

    Place frontier() const { return d_end - reach; }
    Place horizon() const { return frontier() - reach; }

    /// Whether all of the burst has arrived. Before the frontier it has, and so has any ADS-B burst within
    /// it.
    bool whole(const Trigger& trigger) const { return trigger.end() + unscanned <= d_end; }

    std::vector<Channel>& antennas() { return d_antennas; }
    /// Input samples for each working sample.
    double ratio() const { return d_antennas[0].front_end().ratio(); }

    WorkBudget budget;
    Statistics statistics;

private:
    static constexpr int unscanned = 1216; ///< what cleaning and searching need to see ahead
    static constexpr int reach = burst_samples(Kind::uplink) + burst_samples(Kind::long_) + unscanned;

    std::size_t take(const void* const* inputs, std::size_t offset, std::size_t count);
    bool extend();
    void learn();
    std::vector<Span> gate(Span span, bool costly);
    void search_strong(Span span);
    void search_weak(Span span);
    bool search_cleaned(Place from, int n);
    Place oldest() const { return horizon() - hop; }

    int d_bytes_per_sample;
    std::vector<Channel> d_antennas;
    std::vector<Trigger> d_triggers;
    Place d_end = 0, d_last = INT64_MAX;
    std::vector<Span> d_bursts, d_uplinks; ///< that the triggers may begin
    Place d_searched = -Kernels::cell;
};

} // namespace gr::uat::phy
