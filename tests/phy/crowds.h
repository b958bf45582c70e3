// SPDX-License-Identifier: GPL-3.0-or-later
// Scenes in which bursts overlap, for the receiver's tests and benchmarks.
#pragma once

#include "air.h"

namespace air
{

/// Gives a burst an index and a pulse of its own, and an echo 10 to 20 dB down and up to 2 us late.
inline void send_with_echo(Scene& scene, Sent burst)
{
    static const Modulator modulators[] = {Modulator({Pulse::Shape::raised_cosine, 0.35}),
                                           Modulator({Pulse::Shape::raised_cosine, 0.8}),
                                           Modulator({Pulse::Shape::gaussian, 0.5})};
    const Modulator& modulator = modulators[scene.random() % std::size(modulators)];
    burst.emission.index = scene.uniform(0.6, 0.75);
    scene.send(burst, modulator);
    burst.emission.position += scene.uniform(0, 2e-6) * scene.rate;
    burst.emission.amplitude *= std::pow(10, scene.uniform(-20, -10) / 20);
    burst.emission.phase = scene.uniform(-pi, pi);
    scene.send(burst, modulator);
    scene.sent.pop_back();
}

/// The ADS-B segment of 2,200 aircraft that are spread evenly within 150 NM, and fade by about 3 dB. It fills
/// the scene, without the pause for uplinks. The level is that from the rim.
inline void send_dense(Scene& scene, double rim_db, bool rough = false)
{
    constexpr double per_second = 2200 / 0.8, opportunity_s = 250e-6, rim_delay_s = 927e-6, margin_s = 2e-3;
    const double seconds = scene.samples.size() / scene.rate - 2 * margin_s;
    for (int i = 0; i < per_second * seconds; i++) {
        const double range = std::sqrt(scene.uniform(0.001, 1));
        const double start_s = std::floor(scene.uniform(0, seconds) / opportunity_s) * opportunity_s;
        double level_db = rim_db - 20 * std::log10(range);
        for (int term = 0; term < 3; term++)
            level_db += scene.uniform(-3, 3);
        const Sent burst = scene.draft(i % 2 ? Kind::basic : Kind::long_,
                                       margin_s + start_s + range * rim_delay_s, level_db);
        rough ? send_with_echo(scene, burst) : scene.send(burst);
    }
}

} // namespace air
