// SPDX-License-Identifier: GPL-3.0-or-later
// Where the bursts of 2,200 aircraft go: each lost one is put down to the bursts that overlapped it.
#include "../../tests/phy/crowds.h"

#include <array>
#include <cstdio>
#include <ctime>
#include <set>

using namespace air;

namespace
{

constexpr double seconds = 4;

enum Fate {
    received,
    too_weak,
    under_lost,
    first_of_two,
    first_of_three,
    first_of_more,
    under_remains,
    alone,
    fates
};

constexpr std::array<const char*, fates> names = {"Received",
                                                  "Too weak even by itself",
                                                  "Under a stronger burst that was lost",
                                                  "The stronger of two lost bursts",
                                                  "The strongest of three",
                                                  "The strongest of four or more",
                                                  "Under what cancellation left",
                                                  "Overlapped by nothing"};

bool overlap(const Sent& a, const Sent& b)
{
    const auto end = [](const Sent& s) {
        return s.emission.end(frame_bytes(kind_of_payload(s.payload.size())));
    };
    return a.emission.start() < end(b) && b.emission.start() < end(a);
}

Fate fate_of(const Sent& burst, const Scene& scene, const std::set<Bytes>& heard)
{
    constexpr double threshold_db = 3;
    if (heard.count(burst.payload))
        return received;
    if (burst.emission.amplitude < scene.amplitude(threshold_db))
        return too_weak;
    int neighbours = 0, lost = 0;
    for (const Sent& other : scene.sent) {
        if (&other == &burst || !overlap(burst, other))
            continue;
        neighbours++;
        if (heard.count(other.payload))
            continue;
        if (other.emission.amplitude > burst.emission.amplitude)
            return under_lost;
        lost++;
    }
    return lost > 0         ? Fate(std::min<int>(under_lost + lost, first_of_more))
           : neighbours > 0 ? under_remains
                            : alone;
}

struct Census {
    std::array<double, fates> percent = {};
    double attempts, cpu_percent;
    std::size_t wrong;
};

Census take(double rim_db, bool rough)
{
    Scene scene(seconds);
    send_dense(scene, rim_db, rough);
    scene.add_noise();
    Receiver receiver({scene.rate});
    const std::clock_t start = std::clock();
    const std::vector<Reception> receptions = receive(receiver, scene);
    const double cpu_s = double(std::clock() - start) / CLOCKS_PER_SEC, sent = double(scene.sent.size());

    std::set<Bytes> heard;
    for (const Reception& reception : receptions)
        if (scene.source_of(reception))
            heard.insert(reception.message.payload);
    Census census = {{},
                     receiver.statistics().adsb_attempts / sent,
                     100 * cpu_s * 2200 / sent,
                     receptions.size() - heard.size()};
    for (const Sent& burst : scene.sent)
        census.percent[fate_of(burst, scene, heard)] += 100 / sent;
    return census;
}

} // namespace

int main()
{
    const Census columns[] = {take(10, false), take(20, false), take(20, true)};
    const auto print = [&](const char* name, const char* format, auto value) {
        std::printf("| %s |", name);
        for (const Census& census : columns)
            std::printf(format, double(value(census)));
        std::printf("\n");
    };
    std::printf("| | At 10 dB | At 20 dB | Rough, at 20 dB |\n|---|---|---|---|\n");
    for (int fate = 0; fate < fates; fate++)
        print(names[fate], " %.1f %% |", [fate](const Census& c) { return c.percent[fate]; });
    print("Decoder attempts for each burst", " %.2f |", [](const Census& c) { return c.attempts; });
    print("Share of a core", " %.0f %% |", [](const Census& c) { return c.cpu_percent; });
    print("False or repeated messages", " %.0f |", [](const Census& c) { return c.wrong; });
    return std::any_of(std::begin(columns), std::end(columns), [](const Census& c) { return c.wrong > 0; });
}
