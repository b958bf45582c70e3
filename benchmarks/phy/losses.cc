// SPDX-License-Identifier: GPL-3.0-or-later
// Prints, for each scene that is named, the bursts sent, the bursts lost and the CPU seconds. Each scene lies
// near the receiver's threshold, where a constant that is a little wrong shows. benchmarks/tuning.py runs it.
#include "../../tests/phy/crowds.h"
#include "../../tests/phy/interferers.h"

#include <cstdio>
#include <ctime>

using namespace air;

namespace
{

constexpr double seconds = 4;

/// Gives each burst that was sent an oscillator of its own: a line up to 1.5 kHz wide, though mostly far
/// narrower, and a carrier that is pulled by up to 8 kHz as the power comes on.
void add_phase_noise(Scene& scene)
{
    constexpr double settling_s = 30e-6;
    std::normal_distribution<double> normal;
    for (const auto& [payload, emission] : scene.sent) {
        const double line_hz = 1500 * std::pow(scene.uniform(0, 1), 3), pull_hz = scene.uniform(-8e3, 8e3);
        const double step = std::sqrt(2 * pi * line_hz / scene.rate);
        double phase = 0;
        for (int i = int(emission.position); i < emission.end(frame_bytes(Kind::long_)); i++) {
            const double age_s = (i - emission.position) / scene.rate;
            phase +=
                step * normal(scene.random) + 2 * pi * pull_hz * std::exp(-age_s / settling_s) / scene.rate;
            scene.samples[i] *= Complex(std::polar(1.0, phase));
        }
    }
}

void send_rough(Scene& scene, double ebn0_db)
{
    scene.send_train(Kind::long_, ebn0_db,
                     [&](Sent& burst) { burst.emission.index = scene.uniform(0.6, 0.75); });
    add_phase_noise(scene);
}

/// Pairs of bursts that overlap, the second from 0.5 to 2 dB weaker.
void send_collisions(Scene& scene)
{
    for (double t = 1e-3; t < seconds - 2e-3; t += 1e-3) {
        scene.send(scene.draft(Kind::long_, t, 20));
        scene.send(scene.draft(Kind::long_, t + scene.uniform(-300e-6, 300e-6), 20 - scene.uniform(0.5, 2)));
    }
}

void fill(Scene& scene, const std::string& name)
{
    if (name == "weak" || name == "chain_weak") {
        scene.send_train(Kind::long_, 2.5);
    } else if (name == "rough" || name == "chain_rough") {
        send_rough(scene, 3.5);
    } else if (name == "collision") {
        send_collisions(scene);
    } else if (name == "crowd") {
        send_dense(scene, 15, true);
    } else if (name == "crackle") {
        scene.send_train(Kind::long_, 10);
        add_crackle(scene, 3, 0.15);
    } else if (name == "clatter") {
        scene.send_train(Kind::long_, 16);
        add_crackle(scene, 12, 0.15);
    } else if (name == "pager_dme") {
        scene.send_train(Kind::long_, 5);
        add_pager(scene);
        add_pulse_pairs(scene, 0, gaussian_pulse);
    } else if (name == "dme") {
        scene.send_train(Kind::long_, 3.5);
        add_pulse_pairs(scene, 0, gaussian_pulse);
    } else {
        scene.send_train(Kind::long_, name == "hump" ? 5 : 3);
        interferers.at(name)(scene);
    }
    scene.add_noise();
}

} // namespace

int main(int argc, char** argv)
{
    for (const std::string name : std::vector(argv + 1, argv + argc)) {
        Scene scene(seconds);
        fill(scene, name);
        const std::clock_t start = std::clock();
        const bool in_stages = name == "chain_rough" || name == "chain_weak";
        const std::size_t heard = (in_stages ? receive_in_stages(scene) : receive(scene)).size();
        const double cpu_s = double(std::clock() - start) / CLOCKS_PER_SEC;
        std::printf("%s %zu %zu %.3f\n", name.c_str(), scene.sent.size(), scene.sent.size() - heard, cpu_s);
    }
}
