// SPDX-License-Identifier: GPL-3.0-or-later
// Receives more than 2^32 samples, while the clock passes 2^31 seconds (January 2038), and checks each
// message's place and time. It is meant for processors whose size_t, long and time_t have 32 bits.
#include "../../tests/phy/air.h"

#include "phy/timing/sample_clock.h"

#include <cinttypes>
#include <cstdio>

using namespace air;

namespace
{

constexpr std::int64_t rate = 2'083'334, second_ns = 1'000'000'000;
constexpr std::int64_t seconds = (std::int64_t(1) << 32) / rate + 10;
constexpr std::int64_t start_ns = ((std::int64_t(1) << 31) - seconds / 2) * second_ns;
constexpr double tolerance_samples = 0.5, tolerance_ns = tolerance_samples * second_ns / rate;

/// A second of signal with one message of each kind.
Scene make_scene()
{
    Scene scene(1, rate);
    double at = 0.2;
    for (const Kind kind : {Kind::basic, Kind::long_, Kind::uplink})
        scene.send(scene.draft(kind, at += 0.2, 25));
    scene.add_noise();
    return scene;
}

} // namespace

int main()
{
    const Scene scene = make_scene();
    const void* inputs[] = {scene.samples.data()};
    Receiver receiver({scene.rate});
    SampleClock system_clock(rate), radio_clock(rate);
    radio_clock.mark(0, start_ns);

    std::int64_t right = 0, wrong = 0, last_ns = 0;
    for (std::int64_t second = 0; second < seconds; second++) {
        const std::int64_t first = second * rate, first_ns = start_ns + second * second_ns;
        system_clock.arrive(first + rate, first_ns + second_ns);
        for (const Reception& reception : receiver.push(inputs, rate)) {
            const Sent* sent = scene.source_of(reception);
            const double position = reception.measurement.position;
            const auto is_on_time = [&](SampleClock& clock) {
                last_ns = clock.time_of(position).ns;
                return std::abs(last_ns - first_ns - sent->emission.position * second_ns / rate) <
                       tolerance_ns;
            };
            const bool is_right = sent &&
                                  std::abs(position - first - sent->emission.position) < tolerance_samples &&
                                  is_on_time(system_clock) && is_on_time(radio_clock);
            ++(is_right ? right : wrong);
        }
    }

    const std::uint64_t counted = receiver.statistics().samples;
    const std::int64_t sent = seconds * scene.sent.size();
    std::printf("%d-bit: %" PRIu64 " samples, until %" PRId64 " s after 1970; %" PRId64 " of %" PRId64
                " messages in place and on time, %" PRId64 " not\n",
                int(8 * sizeof(long)), counted, last_ns / second_ns, right, sent, wrong);
    const bool whole = counted == std::uint64_t(seconds * rate) && system_clock.gaps() == 0;
    return whole && right == sent && wrong == 0 ? 0 : 1;
}
