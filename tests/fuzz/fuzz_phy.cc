// SPDX-License-Identifier: GPL-3.0-or-later
// libFuzzer on lib/phy. Random samples never hold a sync word, so the input scripts a scene instead.
//
//   cmake -S lib/phy -B build/fuzz -DCMAKE_CXX_COMPILER=clang++ -DUAT_PROGRAMS=tests/fuzz
//         -DUAT_SANITIZE=address,undefined,fuzzer
//   cmake --build build/fuzz && build/fuzz/fuzz_phy -max_total_time=600
#include "../phy/air.h"

#include "phy/burst_finder.h"
#include "phy/demodulation/voting_demodulator.h"

#include <fuzzer/FuzzedDataProvider.h>

#include <cstring>

using namespace air;

namespace
{

void add_burst(Scene& scene, FuzzedDataProvider& script)
{
    const auto between = [&](double low, double high) {
        return low + (high - low) * script.ConsumeIntegral<std::uint8_t>() / 255;
    };
    const Kind kind = script.PickValueInArray({Kind::basic, Kind::long_, Kind::uplink});
    Sent burst = scene.draft(kind, between(-0.1, 1) * scene.samples.size() / scene.rate, between(0, 200));
    burst.emission.index = between(0.4, 1);
    burst.emission.carrier_offset_hz = between(-150e3, 150e3);
    burst.emission.bit_rate_error_ppm = between(-900, 900);
    std::fill(burst.payload.begin() + int(between(1, burst.payload.size())), burst.payload.end(), 0);
    Bytes frame = interleave(encode(burst.payload));
    frame.resize(std::size_t(between(1, 0) * frame.size()));
    Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), sync_of(kind), frame,
                                burst.emission);
}

/// Repeats eight bytes over a stretch of samples, whatever numbers they make.
void overwrite(Scene& scene, FuzzedDataProvider& script)
{
    const auto first = script.ConsumeIntegralInRange<std::size_t>(0, scene.samples.size());
    const auto count = script.ConsumeIntegralInRange<std::size_t>(0, scene.samples.size() - first);
    const auto bits = script.ConsumeIntegral<std::uint64_t>();
    float parts[2];
    std::memcpy(parts, &bits, sizeof bits);
    std::fill_n(scene.samples.begin() + first, count, Complex(parts[0], parts[1]));
}

void check(const Measurement& m)
{
    if (!std::isfinite(m.position + m.time_error_ns + m.level_dbfs + m.ebn0_db + m.carrier_offset_hz))
        __builtin_trap();
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    FuzzedDataProvider script(data, size);
    InputSettings settings = {script.PickValueInArray({2083334.0, 2083334.0, 2e6, 2.4e6})};
    settings.format = script.PickValueInArray(
        {SampleFormat::cf32, SampleFormat::cf32, SampleFormat::cs16, SampleFormat::cu8});
    settings.antennas = 1 + script.ConsumeBool();
    Scene scene(script.PickValueInArray({0.0003, 0.002, 0.006, 0.006, 0.03}), settings.sample_rate);
    const Scene silence = scene;
    for (int steps = 0; steps < 10 && script.remaining_bytes() > 0; steps++)
        switch (script.ConsumeIntegralInRange(0, 5)) {
        case 0:
            scene.add_noise();
            break;
        case 1:
            overwrite(scene, script);
            break;
        case 2:
            scene.add_carrier(script.ConsumeIntegral<std::int8_t>() * 8e3,
                              script.ConsumeIntegral<std::uint8_t>());
            break;
        default:
            add_burst(scene, script);
        }

    Receiver receiver(settings);
    receiver.set_deep(size % 3 != 0);
    for (const Reception& reception : receive(receiver, scene, 5000, size % 2 ? &scene : &silence))
        check(reception.measurement);

    settings.antennas = 1;
    BurstFinder finder(settings);
    std::vector<Burst> bursts = finder.push(scene.samples.data(), scene.samples.size());
    for (Burst& burst : finder.finish())
        bursts.push_back(std::move(burst));
    scene.samples.resize(Burst::length(Sync::adsb));
    bursts.push_back({Sync::adsb, scene.samples, {}});
    for (const Burst& burst : bursts)
        if (const auto found = demodulate(burst.sync, burst.samples)) {
            check(found->measurement);
            decode(deinterleave(found->frame));
        }
    return 0;
}
