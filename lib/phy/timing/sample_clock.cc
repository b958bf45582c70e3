// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_clock.h"

#include <algorithm>
#include <cmath>

namespace gr::uat::phy
{
namespace
{

constexpr std::int64_t stall_ns = 250'000'000;         // later than a radio's largest buffer can explain
constexpr std::int64_t window_ns = 500'000'000;        // holds several such buffers
constexpr std::int64_t gap_ns = 20'000'000;            // more than drift and scheduling add in a window
constexpr std::int64_t least_setting_ns = 100'000'000; // more than a radio's delay varies
constexpr double worst_crystal = 200e-6;
constexpr std::size_t max_stretches = 4096;

} // namespace

std::int64_t SampleClock::stream_ns(double position) const
{
    return std::llround(std::max(position, 0.0) * d_sample_ns);
}

void SampleClock::begin(const Stretch& stretch)
{
    if (d_stretches.back().first == stretch.first)
        d_stretches.pop_back();
    d_stretches.push_back(stretch);
    if (d_stretches.size() > max_stretches)
        d_stretches.pop_front();
}

/// After lost samples the rest come no sooner than before. Only a clock that was set makes them seem to.
bool SampleClock::was_radio_set(std::int64_t ns, std::int64_t skipped, std::int64_t now) const
{
    return d_radio_lead && stream_ns(double(d_arrived)) >= window_ns &&
           ns - now - *d_radio_lead > std::max(skipped / 2, least_setting_ns);
}

void SampleClock::mark(std::uint64_t sample, std::int64_t ns, std::optional<std::int64_t> now)
{
    const std::int64_t origin = ns - stream_ns(double(sample));
    const Stretch& last = d_stretches.back();
    const std::int64_t skipped = origin - last.origin;
    const double missing = double(skipped) / d_sample_ns;
    if (last.source == TimeSource::radio && missing >= 0.5 && !(now && was_radio_set(ns, skipped, *now))) {
        ++d_gaps;
        d_lost_samples += std::llround(missing);
    }
    begin({sample, origin, TimeSource::radio});
    d_radio_lead.reset();
}

void SampleClock::arrive(std::uint64_t end, std::int64_t now)
{
    Stretch& last = d_stretches.back();
    const std::int64_t origin = now - stream_ns(double(end));
    if (last.source == TimeSource::radio) {
        const std::int64_t lead = last.origin - origin;
        const std::int64_t drift = stream_ns(double(end - d_arrived) * worst_crystal);
        d_radio_lead = std::max(lead, d_radio_lead.value_or(lead) - drift);
        d_arrived = end;
        return;
    }
    const bool started = last.source == TimeSource::system;
    const bool stalled = started && origin - last.origin > stall_ns;
    d_window_origin = !started || stalled ? origin : std::min(d_window_origin, origin);

    if (!started || stalled || now - d_window_start >= window_ns) {
        d_gaps += started && d_window_origin - last.origin > gap_ns;
        begin({d_arrived, d_window_origin, TimeSource::system});
        d_window_start = now;
        d_window_origin = origin;
    } else {
        last.origin = std::min(last.origin, origin);
    }
    d_arrived = end;
    d_now = now;
}

void SampleClock::compare(std::int64_t ns, std::int64_t before, std::int64_t after)
{
    // The lead changes only at a step, so it is kept for as long as the readings allow it.
    if (d_system_lead < ns - after || d_system_lead > ns - before)
        d_system_lead = ns - after;
}

SampleClock::Time SampleClock::time_of(double position)
{
    auto stretch = d_stretches.rbegin();
    while (double(stretch->first) > position && std::next(stretch) != d_stretches.rend())
        ++stretch;
    std::int64_t ns = stretch->origin + stream_ns(position);
    if (stretch->source == TimeSource::system) {
        d_latest_given = std::min(std::max(ns, d_latest_given), d_now);
        ns = std::max<std::int64_t>(d_latest_given + d_system_lead, 0); // a clock may start at 1970
    }
    return {ns, stretch->source};
}

} // namespace gr::uat::phy
