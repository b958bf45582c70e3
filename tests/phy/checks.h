// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air.h"

#include <doctest/doctest.h>

#include <set>

namespace air
{

/// The share of the sent messages among the receptions, none of which may be false, repeated or out of order.
inline double share(const Scene& scene, const std::vector<Reception>& receptions)
{
    std::set<const Sent*> heard;
    double last = -1e9;
    for (const Reception& reception : receptions) {
        const Sent* source = scene.source_of(reception);
        REQUIRE(source);
        REQUIRE(heard.insert(source).second);
        REQUIRE(reception.measurement.position >= last);
        last = reception.measurement.position;
    }
    return double(heard.size()) / scene.sent.size();
}

inline double share_in_noise(Scene& scene)
{
    scene.add_noise();
    return share(scene, receive(scene));
}

inline bool identical(const std::vector<Reception>& a, const std::vector<Reception>& b)
{
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Reception& x, const Reception& y) {
        return x.message.payload == y.message.payload && x.message.corrected == y.message.corrected &&
               x.measurement.position == y.measurement.position;
    });
}

} // namespace air
