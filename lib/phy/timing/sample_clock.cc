// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_clock.h"

#include <algorithm>
#include <cmath>

namespace gr::uat::phy
{
namespace
{

constexpr std::int64_t stall_ns = 250'000'000;  // later than a radio's largest buffer can explain
constexpr std::int64_t window_ns = 500'000'000; // holds several such buffers
constexpr std::int64_t gap_ns = 20'000'000;     // more than drift and scheduling add in a window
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

void SampleClock::mark(std::uint64_t sample, std::int64_t ns)
{
    const std::int64_t origin = ns - stream_ns(double(sample));
    const Stretch& last = d_stretches.back();
    const double missing = (double(origin - last.origin)) / d_sample_ns;
    if (last.source == TimeSource::radio && missing >= 0.5) {
        ++d_gaps;
        d_lost_samples += std::llround(missing);
    }
    begin({sample, origin, TimeSource::radio});
}

void SampleClock::arrive(std::uint64_t end, std::int64_t now)
{
    Stretch& last = d_stretches.back();
    if (last.source == TimeSource::radio)
        return;
    const std::int64_t origin = now - stream_ns(double(end));
    const bool started = last.source == TimeSource::system;
    const bool stalled = started && origin - last.origin > stall_ns;
    d_window_origin = !started || stalled ? origin : std::min(d_window_origin, origin);

    if (!started || stalled || now - d_window_start >= window_ns || now < d_window_start) {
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

SampleClock::Time SampleClock::time_of(double position)
{
    auto stretch = d_stretches.rbegin();
    while (double(stretch->first) > position && std::next(stretch) != d_stretches.rend())
        ++stretch;
    std::int64_t ns = stretch->origin + stream_ns(position);
    if (stretch->source == TimeSource::system)
        ns = d_latest_given = std::min(std::max(ns, d_latest_given), d_now);
    return {ns, stretch->source};
}

} // namespace gr::uat::phy
