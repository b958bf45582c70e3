// SPDX-License-Identifier: GPL-3.0-or-later
// What else is on the air, for the receiver's tests and benchmarks.
#pragma once

#include "air.h"

#include <functional>
#include <map>

namespace air
{

/// Four-level FSK at 3,200 baud, while `is_on` says so of the time.
template <typename IsOn>
void add_pager(Scene& scene, double hz, double ebn0_db, IsOn is_on)
{
    double phase = 0, shift_hz = 0;
    for (std::size_t i = 0; i < scene.samples.size(); i++) {
        if (i % std::size_t(scene.rate / 3200) == 0)
            shift_hz = scene.random() % 4 * 3200.0 - 4800;
        phase += 2 * pi * (hz + shift_hz) / scene.rate;
        if (is_on(i / scene.rate))
            scene.samples[i] += Complex(std::polar(scene.amplitude(ebn0_db), phase));
    }
}

inline void add_pager(Scene& scene, double hz = 180e3, double ebn0_db = 25)
{
    add_pager(scene, hz, ebn0_db, [](double) { return true; });
}

/// Noise through `poles` low-pass filters of this width, moved to a frequency.
inline void add_band(Scene& scene, double hz, double width_hz, int poles, double ebn0_db)
{
    Scene band(double(scene.samples.size() + 1) / scene.rate, scene.rate, scene.random());
    band.add_noise();
    const float memory = float(std::exp(-pi * width_hz / scene.rate));
    for (int pole = 0; pole < poles; pole++)
        for (std::size_t i = 1; i < band.samples.size(); i++)
            band.samples[i] += memory * band.samples[i - 1];
    double power = 0;
    for (const Complex sample : band.samples)
        power += std::norm(sample) / band.samples.size();
    for (std::size_t i = 0; i < scene.samples.size(); i++)
        scene.samples[i] += band.samples[i] * Complex(std::polar(scene.amplitude(ebn0_db) / std::sqrt(power),
                                                                 2 * pi * hz / scene.rate * i));
}

/// Bursts of noise, 23 dB up, at random times.
inline void add_crackle(Scene& scene, int length, double share)
{
    Scene loud(double(scene.samples.size() + 1) / scene.rate, scene.rate, scene.random());
    loud.add_noise();
    for (int count = int(share * scene.samples.size() / length); count > 0; count--)
        for (int i = int(scene.uniform(0, scene.samples.size() - length)), end = i + length; i < end; i++)
            scene.samples[i] += 14.0f * loud.samples[i];
}

/// Pairs 12 us apart, 3,600 a second, as a DME sends. shape(us) is the envelope around a pulse's centre.
template <typename Shape>
void add_pulse_pairs(Scene& scene, double hz, Shape shape)
{
    for (int pair = 0; pair < std::lround(3600 * scene.samples.size() / scene.rate); pair++) {
        const double centre = scene.uniform(100, scene.samples.size() - 100), phase = scene.uniform(-pi, pi);
        for (int i = int(centre) - 30; i < centre + 60; i++) {
            const double us = (i - centre) / scene.rate * 1e6;
            const double envelope = scene.amplitude(35) * (shape(us) + shape(us - 12));
            scene.samples[i] += Complex(std::polar(envelope, phase + 2e-6 * pi * hz * us));
        }
    }
}

inline double gaussian_pulse(double us) { return std::exp2(-us * us / (1.75 * 1.75)); }

/// Those that are narrow in frequency.
inline const std::map<std::string, std::function<void(Scene&)>> interferers = {
    {"pager", [](Scene& s) { add_pager(s); }},
    {"keyed pager",
     [](Scene& s) { add_pager(s, 400e3, 25, [](double t) { return std::fmod(t, 3.1e-3) < 1.7e-3; }); }},
    {"neighbour", [](Scene& s) { add_band(s, -850e3, 200e3, 6, 25); }},
    {"hump", [](Scene& s) { add_band(s, 0, 30e3, 1, 3); }},
    {"spurs",
     [](Scene& s) {
         for (int i = 0; i < 12; i++)
             s.add_carrier(-840e3 + i * 150e3, 3);
     }},
};

} // namespace air
