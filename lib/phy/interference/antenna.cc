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

Channel::Channel(const InputSettings& settings, int span) : d_front_end(settings), d_window(span) {}

void Channel::extend(Place oldest, Statistics& statistics)
{
    d_window.forget_before(oldest);
    d_window.append(FrontEnd::largest_output,
                    [&](View room) { return d_front_end.process(room, statistics); });
}

void Channel::admit(Place from, Place to)
{
    d_fresh.learn(powers(from), int(to - from) / cell);
    if (const std::optional<Place> quietest = from == 0 ? quietest_frame({from, to}, {}) : std::nullopt)
        d_spectrum.guess(d_cleaner->analyse((*this)[*quietest], 0));
}

void Channel::settle(Place from, Place to) { d_settled.learn(powers(from), int(to - from) / cell); }

std::optional<Place> Channel::quietest_frame(Span span, const std::vector<Span>& bursts)
{
    std::optional<Place> quietest;
    float least = INFINITY;
    for (Place place = span.from; place + frame <= span.to; place += frame / 2)
        if (const float total = kernels().sum(powers(place), frame / cell);
            total < least && !overlaps({place, place + frame}, bursts))
            least = total, quietest = place;
    return quietest;
}

void Channel::learn_spectrum(Span span, const std::vector<Span>& bursts)
{
    if (const std::optional<Place> quietest = quietest_frame(span, bursts))
        d_spectrum.learn(d_cleaner->analyse((*this)[*quietest], 0));
}

void Channel::measure_interference(Span span, const std::vector<Span>& bursts)
{
    for (Place place = span.from; place + frame <= span.to; place += frame / 2)
        if (!overlaps({place - Cleaner::margin, place + frame + Cleaner::margin}, bursts))
            return d_meter.measure((*this)[place], d_spectrum, noise(), *d_cleaner);
}

float Channel::noise() const
{
    const float level = d_spectrum.level();
    return level > least_power && floor() > coloured_floor * level ? level : floor();
}

} // namespace gr::uat::phy
