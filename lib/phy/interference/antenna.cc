// SPDX-License-Identifier: GPL-3.0-or-later
#include "antenna.h"

namespace gr::uat::phy
{
namespace
{

constexpr int cell = Kernels::cell, frame = Spectrum::bins;

/// The floor is the surer figure, so it stands unless it is this many times the spectrum's level.
constexpr float coloured_floor = 1.3f;

bool overlaps(Span span, const std::vector<Span>& others)
{
    return std::any_of(others.begin(), others.end(),
                       [span](Span other) { return other.from < span.to && span.from < other.to; });
}

} // namespace

Antenna::Antenna(const InputSettings& settings, int span) : d_front_end(settings), d_buffer(span) {}

void Antenna::extend(SampleIndex oldest, Statistics& statistics)
{
    d_buffer.forget_before(oldest);
    d_buffer.append(FrontEnd::largest_output,
                    [&](View room) { return d_front_end.process(room, statistics); });
}

void Antenna::admit(SampleIndex from, SampleIndex to)
{
    d_fresh.learn(powers(from), int(to - from) / cell);
    if (const std::optional<SampleIndex> quietest = from == 0 ? quietest_frame({from, to}, {}) : std::nullopt)
        d_spectrum.guess(d_cleaner->analyse((*this)[*quietest], 0));
}

void Antenna::settle(SampleIndex from, SampleIndex to)
{
    d_settled.learn(powers(from), int(to - from) / cell);
}

std::optional<SampleIndex> Antenna::quietest_frame(Span span, const std::vector<Span>& bursts)
{
    std::optional<SampleIndex> quietest;
    float least = INFINITY;
    for (SampleIndex start = span.from; start + frame <= span.to; start += frame / 2)
        if (const float total = kernels().sum(powers(start), frame / cell);
            total < least && !overlaps({start, start + frame}, bursts))
            least = total, quietest = start;
    return quietest;
}

void Antenna::learn_spectrum(Span span, const std::vector<Span>& bursts)
{
    if (const std::optional<SampleIndex> quietest = quietest_frame(span, bursts))
        d_spectrum.learn(d_cleaner->analyse((*this)[*quietest], 0));
}

void Antenna::measure_interference(Span span, const std::vector<Span>& bursts)
{
    for (SampleIndex start = span.from; start + frame <= span.to; start += frame / 2)
        if (!overlaps({start - Cleaner::margin, start + frame + Cleaner::margin}, bursts))
            return d_meter.measure((*this)[start], d_spectrum, noise(), *d_cleaner);
}

float Antenna::noise() const
{
    const float level = d_spectrum.level();
    return level > least_power && floor() > coloured_floor * level ? level : floor();
}

} // namespace gr::uat::phy
