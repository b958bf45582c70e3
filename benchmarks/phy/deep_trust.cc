// SPDX-License-Identifier: GPL-3.0-or-later
// Looks for wrong messages from deep decoding, in noise and among bursts around its threshold:
// deep_trust SECONDS BURSTS FIRST_SEED [BACKGROUND.cu8 DB]...
// DB is the threshold on that background. The backgrounds have one scene in five between them.
#include "../../tests/phy/background.h"
#include "../../tests/phy/regulars.h"

#include <cstdio>
#include <map>

using namespace air;

namespace
{

struct RealNoise {
    std::string name;
    Background background;
    double threshold_db;
};

bool listen_to_noise(int seconds, unsigned first_seed)
{
    Receiver receiver({});
    receiver.set_deep(true);
    std::size_t messages = 0;
    for (int tenth = 0; tenth < 10 * seconds; tenth++) {
        Scene scene(0.1, 2083334, first_seed + tenth);
        scene.add_noise();
        const void* input = scene.samples.data();
        messages += receiver.push(&input, scene.samples.size()).size();
    }
    std::printf("%d s of noise: %zu false messages\n", seconds, messages);
    return messages == 0;
}

/// Of long messages in white noise, and how the others differ from it. Priors take off a little more.
constexpr double threshold_db = 1.9, basic_db = -0.4, uplink_db = 0.5, empty_uplink_db = -1.2,
                 regular_db = -0.4;

/// Half of the scenes have strangers, and half regulars, who have news in one burst out of three.
std::string send(Scene& scene, double ebn0_db)
{
    const Kind kind = scene.random() % 20 == 0 ? Kind::uplink
                      : scene.random() % 2     ? Kind::long_
                                               : Kind::basic;
    const std::string name = kind == Kind::uplink ? "uplinks" : kind == Kind::long_ ? "long" : "basic";
    ebn0_db += kind == Kind::basic ? basic_db : 0;
    if (scene.random() % 2) {
        scene.send_train(kind, ebn0_db + (kind == Kind::uplink ? uplink_db : 0));
        return name + ", strangers";
    }
    send_regulars(scene, kind, ebn0_db + (kind == Kind::uplink ? empty_uplink_db : regular_db),
                  [&](const Regular& regular) {
                      const std::vector<News> news = regular.news();
                      return scene.random() % 3 ? News::none : news[scene.random() % news.size()];
                  });
    return name + ", regulars";
}

bool listen_to_weak_bursts(std::size_t bursts, unsigned seed, const std::vector<RealNoise>& real)
{
    std::map<std::string, Tally> tallies;
    Tally all;
    const auto print = [](const std::string& name, const Tally& t) {
        std::printf("%s: %zu sent, %zu received, %zu of them deeply, %zu wrong or repeated\n", name.c_str(),
                    t.sent, t.right, t.deep, t.wrong);
        std::fflush(stdout);
    };
    for (; all.sent < bursts; seed++) {
        Scene scene(0.5, 2083334, seed);
        const RealNoise* noise = !real.empty() && seed % 5 == 0 ? &real[seed / 5 % real.size()] : nullptr;
        const std::string sent =
            send(scene, (noise ? noise->threshold_db : threshold_db) + scene.uniform(-0.75, 0.75));
        noise ? noise->background.add_to(scene) : scene.add_noise();
        const std::vector<Reception> receptions = receive_deeply(scene);
        const Tally before = all;
        all.count(scene, receptions);
        tallies[noise ? noise->name : sent].count(scene, receptions);
        if (all.wrong > before.wrong || all.sent / 1'000'000 > before.sent / 1'000'000)
            print("up to seed " + std::to_string(seed), all);
    }
    for (const auto& [name, tally] : tallies)
        print(name, tally);
    print("in all", all);
    return all.wrong == 0;
}

} // namespace

int main(int argc, char** argv)
try {
    if (argc < 4 || argc % 2 || std::atoi(argv[1]) < 0 || std::atol(argv[2]) <= 0)
        throw std::invalid_argument(
            "usage: deep_trust SECONDS_OF_NOISE BURSTS FIRST_SEED [BACKGROUND.cu8 DB]...");
    std::vector<RealNoise> real;
    for (int i = 4; i < argc; i += 2)
        real.push_back({argv[i], Background(argv[i]), std::atof(argv[i + 1])});
    const unsigned seed = std::atoi(argv[3]);
    const bool quiet = listen_to_noise(std::atoi(argv[1]), seed);
    return listen_to_weak_bursts(std::atol(argv[2]), seed, real) && quiet ? 0 : 1;
} catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
