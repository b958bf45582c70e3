// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/timing/pacing.h"

#include <doctest/doctest.h>

#include <utility>

using gr::uat::phy::Pacing;

namespace
{

/// Five seconds of input at this multiple of real time, with the receiver busy for this share of them.
bool is_live_after(Pacing& pacing, double speed, double load)
{
    for (int i = 0; i < 250; ++i)
        pacing.update(0.02 * speed, 0.02, 0.02 * load);
    return pacing.is_live();
}

} // namespace

TEST_CASE("a pipe that has kept real time is live, even once the receiver falls behind")
{
    Pacing pacing;
    CHECK(is_live_after(pacing, 1.0001, 0.05));
    CHECK(is_live_after(pacing, 0.5, 1));
    CHECK(is_live_after(pacing, 1.5, 0.7)); // catching up
    CHECK(!is_live_after(pacing, 3, 0.7));
    CHECK(!is_live_after(pacing, 1, 0.05));
}

TEST_CASE("a recording is not live, however slow the computer or its writer")
{
    for (const auto& [speed, load] : {std::pair{50.0, 1.0}, {1.0, 1.0}, {0.3, 1.0}, {0.3, 0.02}}) {
        Pacing pacing;
        CHECK(!is_live_after(pacing, speed, load));
    }
}
