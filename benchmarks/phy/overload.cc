// SPDX-License-Identifier: GPL-3.0-or-later
// The receiver's share of a core on the worst inputs that we could think of, at the default and the least
// limit, and live with deep decoding.
#include "../../tests/phy/air.h"

#include <cstdio>
#include <ctime>
#include <functional>

using namespace air;

namespace
{

void fill_with_frames(Scene& scene, Sync sync, const Bytes& frame, double ebn0_db)
{
    for (double t = 0; t * scene.rate < scene.samples.size(); t += (sync_bits + 8 * frame.size()) / bit_rate)
        Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), sync, frame,
                                    scene.draft(Kind::basic, t, ebn0_db).emission);
}

void fill_with_bursts(Scene& scene, Kind kind, int count, double low_db, double high_db)
{
    for (int i = 0; i < count; i++)
        scene.send(scene.draft(kind, scene.uniform(0, 1), scene.uniform(low_db, high_db)));
}

void measure(const char* name, const std::function<void(Scene&)>& fill)
{
    Scene scene(1);
    fill(scene);
    scene.add_noise();
    std::printf("%-34s", name);
    for (const auto& [limit, deep] : {std::pair{1.0, false}, {0.02, false}, {1.0, true}}) {
        Receiver receiver({});
        receiver.set_work_limit(limit);
        receiver.set_deep(deep);
        const std::clock_t start = std::clock();
        receive(receiver, scene);
        const Statistics s = receiver.statistics();
        std::printf("  %5.1f %% (%7ju shed)", 100.0 * (std::clock() - start) / CLOCKS_PER_SEC,
                    std::uintmax_t(s.shed_retries + s.shed_cancellations + s.shed_triggers));
    }
    std::printf("\n");
}

} // namespace

int main()
{
    measure("back-to-back ADS-B sync words", [](Scene& s) { fill_with_frames(s, Sync::adsb, {}, 20); });
    measure("back-to-back uplink sync words", [](Scene& s) { fill_with_frames(s, Sync::uplink, {}, 20); });
    measure("back-to-back damaged bursts",
            [](Scene& s) { fill_with_frames(s, Sync::adsb, Bytes(48, 0x5A), 5); });
    measure("8,000 bursts a second", [](Scene& s) { fill_with_bursts(s, Kind::basic, 8000, 5, 60); });
    measure("1,000 uplinks a second", [](Scene& s) { fill_with_bursts(s, Kind::uplink, 1000, 5, 60); });
    measure("40,000 pulses a second", [](Scene& s) {
        for (std::size_t i = 0; i + 8 < s.samples.size(); i += 52)
            std::fill_n(&s.samples[i], 8, Complex(std::polar(s.amplitude(40), s.uniform(-pi, pi))));
    });
    measure("a swept jammer", [](Scene& s) {
        for (std::size_t i = 0; i < s.samples.size(); i++)
            s.samples[i] += Complex(std::polar(s.amplitude(30), 1e-4 * pi * i * i));
    });
    measure("eight carriers", [](Scene& s) {
        for (int i = 0; i < 8; i++)
            s.add_carrier(s.uniform(-1e6, 1e6), 20 + 3 * i);
    });
}
