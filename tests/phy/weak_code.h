// SPDX-License-Identifier: GPL-3.0-or-later
// Deep decoding's proof on a code so short that every codeword can be tried, and its errors counted.
#pragma once

#include "air.h"

#include "phy/deep/surprise.h"
#include "phy/model/sync_fit.h"

#include <numeric>

namespace air
{

/// The link's code, shortened to one byte of data and two of parity. Each figure is for the wrong codewords
/// whose margin reaches as many bits as its index.
class WeakCode
{
public:
    static constexpr int thresholds = 9;
    using Counts = std::array<double, thresholds>;

    int bursts = 0;
    Counts wrong = {};
    /// The same with random bytes added to the code, so that it is as random as the derivation takes it to
    /// be.
    Counts wrong_if_random = {};
    /// For that case. Of all frames one in 2^16 is a codeword, and a frame that costs n bits is the one sent
    /// with probability 2^-n, if the model is true. So the frames sent tell how many there are of each cost.
    Counts predicted = {};

    /// Which holds in any noise.
    double bound(int threshold) const { return bursts * std::exp2(-threshold); }

    /// add_noise(scene) adds the noise.
    template <typename AddNoise>
    void send(int count, double ebn0_db, AddNoise add_noise)
    {
        constexpr int lead = 100, spacing = 256;
        Scene scene((count + 2.0) * spacing / working_rate, working_rate, bursts + 1);
        for (int i = 0; i < count; i++) {
            const Sent burst = {
                codeword(scene.random()),
                scene.draft(Kind::basic, (lead + i * spacing) / working_rate, ebn0_db).emission};
            Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), Sync::adsb, burst.payload,
                                        burst.emission);
            scene.sent.push_back(burst);
        }
        add_noise(scene);
        Samples samples(scene.samples.size());
        for (std::size_t i = 0; i < scene.samples.size(); i++)
            set(samples.view(), i, scene.samples[i]);
        for (const Sent& burst : scene.sent)
            judge(samples.view() + std::ptrdiff_t(burst.emission.position), burst, scene);
    }

private:
    static constexpr int parity_bits = 16;

    static Bytes codeword(std::uint8_t data)
    {
        static const ReedSolomon code(2, parity_bits / 8);
        std::uint8_t word[] = {0, data, 0, 0};
        code.encode(word);
        return {word + 1, std::end(word)};
    }

    void judge(View x, const Sent& burst, Scene& scene)
    {
        const Emission& emission = burst.emission;
        Waveform waveform = {std::fmod(emission.position, 1), 0,
                             2 * pi * emission.carrier_offset_hz / bit_rate, emission.index};
        measure_sync(x, Sync::adsb, waveform);
        waveform.gain = std::polar(float(emission.amplitude), std::arg(waveform.gain));
        const auto count = [&](Counts& counts, const Bytes& frame, bool weighed) {
            const std::vector<float> bits =
                surprise(x, Sync::adsb, waveform, noise_amplitude * noise_amplitude, frame);
            const double margin = parity_bits - std::accumulate(bits.begin(), bits.end(), 0.0);
            for (int threshold = 0; threshold < thresholds && threshold <= margin; threshold++)
                counts[threshold] += weighed ? std::exp2(-margin) : 1;
        };

        bursts++;
        count(predicted, burst.payload, true);
        const std::uint32_t offset = scene.random();
        for (int data = 0; data < 256; data++) {
            Bytes frame = codeword(data);
            if (frame != burst.payload)
                count(wrong, frame, false);
            frame[1] ^= offset, frame[2] ^= offset >> 8;
            count(wrong_if_random, frame, false);
        }
    }
};

} // namespace air
