// SPDX-License-Identifier: GPL-3.0-or-later
// The Eb/N0 for 90 % of the messages of senders that were heard before, with and without deep decoding.
#include "../../tests/phy/regulars.h"

#include <cstdio>

using namespace air;

namespace
{

double share(Kind kind, News news, bool deep, double ebn0_db)
{
    Scene scene(kind == Kind::uplink ? 2 : 0.7);
    const std::size_t strong = send_regulars(scene, kind, ebn0_db, [&](const Regular&) { return news; });
    scene.add_noise();
    Tally tally;
    tally.count(scene, deep ? receive_deeply(scene) : receive(scene), strong);
    if (tally.wrong)
        std::printf("%zu wrong messages at %.1f dB\n", tally.wrong, ebn0_db);
    return tally.share();
}

double threshold_db(Kind kind, News news, bool deep)
{
    constexpr double resolution_db = 0.07;
    double low = 0, high = 4;
    while (high - low > resolution_db)
        (share(kind, news, deep, (low + high) / 2) >= 0.9 ? high : low) = (low + high) / 2;
    return high;
}

} // namespace

int main()
{
    const std::tuple<const char*, Kind, News> cases[] = {
        {"long, flying straight", Kind::long_, News::none},
        {"long, with a new velocity each time", Kind::long_, News::turn},
        {"long, from a twin one address bit away", Kind::long_, News::twin},
        {"empty uplink", Kind::uplink, News::none},
        {"uplink with one small frame", Kind::uplink, News::small_frame}};
    for (const auto& [name, kind, news] : cases)
        std::printf("%-40s hard %.1f dB, deep %.1f dB\n", name, threshold_db(kind, news, false),
                    threshold_db(kind, news, true));
}
