// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/timing/load_governor.h"
#include "phy/timing/sample_clock.h"

#include <doctest/doctest.h>

#include <random>

using namespace gr::uat::phy;

namespace
{

constexpr double rate = 2e6;
constexpr std::int64_t ms = 1'000'000, day = 86'400'000 * ms;
constexpr std::uint64_t buffer = 40'000; // 20 ms

/// A radio whose buffers reach the computer up to 10 ms late.
struct Radio {
    SampleClock clock{rate};
    std::mt19937 random{1};
    std::int64_t taken = 1'790'000'000'000 * ms; ///< the true time of the latest sample
    std::uint64_t samples = 0;

    /// Gives the clock's error at the end.
    std::int64_t run(int buffers, double slow_ppm = 0)
    {
        std::int64_t told = 0;
        while (buffers-- > 0) {
            taken += 20 * ms + std::int64_t(20 * slow_ppm);
            const std::int64_t now = taken + random() % (10 * ms), before = told;
            clock.arrive(samples += buffer, now);
            told = clock.time_of(double(samples)).ns;
            REQUIRE(told <= now);
            REQUIRE(told >= before);
        }
        return std::abs(told - taken);
    }
};

} // namespace

TEST_CASE("system time follows the earliest arrivals, however the sample clock drifts")
{
    for (double ppm : {-100, 0, 100}) {
        Radio radio;
        CHECK(radio.run(30'000, ppm) < 2 * ms);
        CHECK(radio.clock.gaps() == 0);
    }
}

TEST_CASE("system time recovers within a second from lost samples, and at once from a stall")
{
    Radio radio;
    radio.run(100);
    radio.taken += 100 * ms;
    CHECK(radio.run(55) < 3 * ms);
    radio.taken += 5000 * ms;
    CHECK(radio.run(1) < 10 * ms);
    CHECK(radio.clock.gaps() == 2);
}

TEST_CASE("a burst from before a stall keeps its time")
{
    SampleClock clock(rate);
    clock.arrive(buffer, 1000 * ms);
    clock.arrive(2 * buffer, 9000 * ms);
    CHECK(clock.time_of(buffer / 2).ns == 990 * ms);
    CHECK(clock.time_of(3 * buffer / 2).ns == 8990 * ms);
}

TEST_CASE("samples that come faster than real time are neither ahead of the clock nor out of order")
{
    SampleClock clock(rate);
    std::int64_t before = 0;
    for (std::int64_t n = 1; n < 100; ++n) {
        clock.arrive(n * buffer, (1000 + n) * ms);
        const std::int64_t told = clock.time_of(double(n * buffer - buffer / 2)).ns;
        CHECK(told >= before);
        CHECK(told <= (1000 + n) * ms);
        before = told;
    }
}

TEST_CASE("the radio's marks overrule arrivals")
{
    SampleClock clock(rate);
    CHECK(clock.time_of(2).source == TimeSource::stream);
    clock.mark(0, 5 * ms);
    clock.arrive(buffer, 1000 * ms);
    CHECK(clock.time_of(2.5).ns == 5 * ms + 1250);
    CHECK(clock.time_of(2.5).source == TimeSource::radio);
}

TEST_CASE("a step of the system's clock moves the times at once, and is no gap")
{
    for (const std::int64_t step : {200 * day, 100 * ms, -100 * ms, -3'600'000 * ms}) {
        SampleClock clock(rate);
        for (std::int64_t n = 1; n < 100; ++n) {
            const std::int64_t now = (5000 + 20 * n) * ms, lead = 1'790'000'000'000 * ms + (n >= 50) * step;
            const std::int64_t interruption = n % 7 == 0 ? 3 * ms : 0; // between the readings
            clock.compare(now + lead, now - interruption, now + interruption);
            clock.arrive(n * buffer, now);
            REQUIRE(clock.time_of(double(n * buffer - buffer / 2)).ns == now + lead - 10 * ms);
        }
        CHECK(clock.gaps() == 0);
    }
}

TEST_CASE("no burst is from before 1970")
{
    SampleClock clock(rate);
    clock.compare(1 * ms, 9000 * ms, 9000 * ms);
    clock.arrive(buffer, 9000 * ms);
    CHECK(clock.time_of(0).ns == 0);
}

TEST_CASE("a radio whose clock is set has lost no samples, but one that skips time that passed has")
{
    SampleClock clock(rate);
    std::int64_t now = 5000 * ms, radio = 0;
    std::uint64_t samples = 0;
    const auto run = [&](int buffers, std::int64_t set_by, std::int64_t lost) {
        radio += set_by + lost;
        now += lost;
        clock.mark(samples, radio, now + 20 * ms);
        while (buffers-- > 0) {
            radio += 20 * ms;
            clock.arrive(samples += buffer, now += 20 * ms + 1000); // its crystal is 50 ppm slow
        }
        CHECK(clock.time_of(double(samples)).ns == radio);
    };
    run(50, 0, 0);
    run(50, 200 * day, 0);
    run(250'000, -3'600'000 * ms, 0);
    run(50, 250 * ms, 0);
    CHECK(clock.gaps() == 0);
    run(50, 0, 1 * ms);
    run(50, 0, 5000 * ms);
    CHECK(clock.gaps() == 2);
    CHECK(clock.lost_samples() == 10'002'000);
}

TEST_CASE("the work limit settles below real time, and returns when the load has gone")
{
    LoadGovernor governor;
    double limit = 1;
    for (int i = 0; i < 100; ++i)
        limit = governor.update(0.01, 0.01 * (0.1 + 4 * limit));
    CHECK(0.1 + 4 * limit < 0.8);
    for (int i = 0; i < 500; ++i)
        limit = governor.update(0.01, 0.001);
    CHECK(limit == 1);
}
