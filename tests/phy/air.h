// SPDX-License-Identifier: GPL-3.0-or-later
// A simulated channel for the receiver's tests and benchmarks.
#pragma once

#include "phy/burst_finder.h"
#include "phy/demodulation/voting_demodulator.h"
#include "phy/fec/fec.h"
#include "phy/receiver.h"
#include "phy/transmit/modulator.h"

#include <algorithm>
#include <random>

namespace air
{

using namespace gr::uat::phy;
using Complex = std::complex<float>;

constexpr double noise_amplitude = 1e-3; ///< RMS, so the noise is at -60 dBFS

struct Sent {
    Bytes payload;
    Emission emission;
};

class Scene
{
public:
    explicit Scene(double seconds, double sample_rate = 2083334, unsigned seed = 1)
        : rate(sample_rate), samples(std::size_t(seconds * sample_rate)), random(seed)
    {
    }

    double uniform(double low, double high) { return low + (high - low) * random() / 4294967296.0; }

    double amplitude(double ebn0_db) const
    {
        return noise_amplitude * std::sqrt(std::pow(10, ebn0_db / 10) * bit_rate / rate);
    }

    /// A random message from a transmitter within its tolerances, for the caller to change and send.
    Sent draft(Kind kind, double seconds, double ebn0_db)
    {
        Bytes payload(payload_bytes(kind));
        std::generate(payload.begin(), payload.end(), [this] { return std::uint8_t(random()); });
        payload[0] = kind == Kind::basic ? 0 : payload[0] | 8;
        return {payload,
                {rate, seconds * rate + uniform(0, 1), amplitude(ebn0_db), uniform(-pi, pi),
                 uniform(-21e3, 21e3)}};
    }

    void send(const Sent& burst, const Modulator& modulator = standard())
    {
        const Sync sync = burst.payload.size() == 432 ? Sync::uplink : Sync::adsb;
        modulator.add_burst(samples.data(), samples.size(), sync, interleave(encode(burst.payload)),
                            burst.emission);
        sent.push_back(burst);
    }

    /// Fills the scene with bursts, after change(burst) has had its way with each.
    template <typename Change>
    void send_train(Kind kind, double ebn0_db, Change change, const Modulator& modulator = standard())
    {
        const double spacing = burst_bits(kind) / bit_rate + 250e-6;
        for (double t = 200e-6; (t + spacing) * rate < samples.size(); t += spacing) {
            Sent burst = draft(kind, t, ebn0_db);
            change(burst);
            send(burst, modulator);
        }
    }
    void send_train(Kind kind, double ebn0_db)
    {
        send_train(kind, ebn0_db, [](Sent&) {});
    }

    /// Gaussian, drawn from a table of the distribution for speed.
    void add_noise()
    {
        static const std::vector<float> table = [] {
            std::vector<float> values;
            for (int i = 0; i < 1 << 16; i++) {
                const double radius = std::sqrt(-std::log((i + 0.5) / (1 << 16)));
                values.push_back(float(noise_amplitude * radius * std::cos(i * pi * (3 - std::sqrt(5)))));
            }
            return values;
        }();
        for (Complex& sample : samples) {
            const std::uint32_t bits = random();
            sample += Complex(table[bits >> 16], table[bits & 0xFFFF]);
        }
    }

    void add_carrier(double hz, double ebn0_db)
    {
        for (std::size_t i = 0; i < samples.size(); i++)
            samples[i] += Complex(std::polar(amplitude(ebn0_db), 2 * pi * hz / rate * i));
    }

    /// The sent burst that a reception is of, or null.
    const Sent* source_of(const Reception& reception) const
    {
        const auto found = std::find_if(
            sent.begin(), sent.end(), [&](const Sent& s) { return s.payload == reception.message.payload; });
        return found == sent.end() ? nullptr : &*found;
    }

    static const Modulator& standard()
    {
        static const Modulator modulator;
        return modulator;
    }

    double rate;
    std::vector<Complex> samples;
    std::vector<Sent> sent;
    std::mt19937 random;
};

inline void append(std::vector<Reception>& all, const std::vector<Reception>& more)
{
    all.insert(all.end(), more.begin(), more.end());
}

/// Gives a receiver the whole scene, and another for its second antenna, in pieces of one size.
inline std::vector<Reception> receive(Receiver& receiver, const Scene& scene, std::size_t piece = 50000,
                                      const Scene* second = nullptr)
{
    std::vector<Reception> all;
    for (std::size_t i = 0; i < scene.samples.size(); i += piece) {
        const void* inputs[] = {&scene.samples[i], second ? &second->samples[i] : nullptr};
        append(all, receiver.push(inputs, std::min(piece, scene.samples.size() - i)));
    }
    append(all, receiver.finish());
    return all;
}

inline std::vector<Reception> receive(const Scene& scene, std::size_t piece = 50000)
{
    Receiver receiver({scene.rate});
    return receive(receiver, scene, piece);
}

/// As the chain of four blocks does it.
inline std::vector<Reception> receive_in_stages(const Scene& scene)
{
    BurstFinder finder({scene.rate});
    std::vector<Burst> bursts = finder.push(scene.samples.data(), scene.samples.size());
    for (Burst& burst : finder.finish())
        bursts.push_back(std::move(burst));
    std::vector<Reception> receptions;
    for (const Burst& burst : bursts)
        if (const auto demodulated = demodulate(burst.sync, burst.samples))
            if (const auto message = decode(deinterleave(demodulated->frame)))
                receptions.push_back({*message, burst.measurement});
    return receptions;
}

} // namespace air
