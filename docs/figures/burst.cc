// SPDX-License-Identifier: GPL-3.0-or-later
// Takes one weak burst through the receiver's own stages, and prints what each of them sees, as lines of a
// name and numbers. burst.py draws them.
#include "../../tests/phy/interferers.h"

#include "phy/cancellation/canceller.h"
#include "phy/demodulation/burst_cleaning.h"
#include "phy/demodulation/slicer.h"
#include "phy/search/sync_correlator.h"

#include <cstdio>

using namespace air;

namespace
{

constexpr double start_s = 0.1, ebn0_db = 6, offset_hz = 150e3;
constexpr int before = 400, shown = 1700; ///< samples: those ahead of the burst, and all

template <typename Value>
void print(const char* name, int count, Value value)
{
    std::printf("%s", name);
    for (int i = 0; i < count; i++)
        std::printf(" %g", double(value(i)));
    std::printf("\n");
}

void print(const char* name, View x, int count)
{
    print(name, 2 * count, [&](int i) { return (i % 2 ? x.im : x.re)[i / 2] / noise_amplitude; });
}

void print(const char* name, const Bytes& frame)
{
    print(name, int(frame.size()), [&](int i) { return frame[i]; });
}

Scene make_scene()
{
    Scene scene(2 * start_s);
    Sent burst = scene.draft(Kind::long_, start_s, ebn0_db);
    burst.emission.carrier_offset_hz = offset_hz;
    scene.send(burst);
    add_pager(scene, -120e3, 20);
    for (int i = 0; i < shown; i++) {
        const double us = i / scene.rate * 1e6 - 250;
        scene.samples[std::size_t(start_s * scene.rate) + i] +=
            float(scene.amplitude(35) * (gaussian_pulse(us) + gaussian_pulse(us - 12)));
    }
    scene.add_noise();
    return scene;
}

void show_search(Antenna& antenna, SampleIndex start, WorkBudget& budget)
{
    Cleaner& cleaner = antenna.cleaner();
    print("received", antenna[start - before], shown);
    cleaner.excise(antenna[start - before], shown, antenna.spectrum(), {}, budget);
    print("excised", cleaner.samples(), shown);
    cleaner.clean(antenna[start - before], shown, antenna.spectrum(), {}, budget);
    print("cleaned", cleaner.samples(), shown);

    cleaner.limit_pulses(shown, antenna.noise());
    std::vector<Candidate> candidates(shown);
    candidates.resize(
        kernels().screen(cleaner.samples(), shown - Kernels::screen_reach, 0, candidates.data()));
    print("screen", 2 * int(candidates.size()),
          [&](int i) { return i % 2 ? candidates[i / 2].score : candidates[i / 2].offset - before; });

    const View word = cleaner.samples() + before;
    for (const auto& [name, band] : {std::pair{"lower_band", -1}, {"middle_band", 0}, {"upper_band", 1}}) {
        const Profile profile = correlate(word, {Sync::adsb, band});
        print(name, CarrierBank::offsets,
              [&](int f) { return profile.values[f] / power(word, word_samples); });
    }
}

void show_decoding(const Decoding& decoding, const Trigger& trigger, Antenna& antenna, Replica& replica,
                   WorkBudget& budget)
{
    const View cleaned = antenna.cleaner().samples();
    const Bytes sent = interleave(encode(decoding.message.payload));
    print("sent", sent);
    print("sliced", slice(cleaned, trigger.sync, decoding.waveform));
    print("detected", decoding.frame);
    replica.fit(cleaned, PhasePath(trigger.sync, sent), decoding.waveform);
    print("burst", cleaned, replica.size());
    print("replica", replica.samples(), replica.size());
    print("carrier", 1, [&](int) { return replica.waveform().carrier; });

    measure_and_cancel(decoding, trigger, antenna, true, replica, budget);
    antenna.cleaner().clean(antenna[trigger.start - before], shown, antenna.spectrum(), {}, budget);
    print("cancelled", antenna.cleaner().samples(), shown);
}

} // namespace

int main()
{
    const Scene scene = make_scene();
    Scanner scanner({scene.rate});
    TriggerQueue queue;
    BurstDecoder::Workspace workspace;
    bool decoded = false;

    const void* input = scene.samples.data();
    scanner.push(&input, scene.samples.size(), [&] {
        Antenna& antenna = scanner.antennas()[0];
        scanner.learn_noise();
        scanner.search_weak();
        while (Job* job = queue.next(scanner)) {
            job->due = false;
            if (decoded || std::abs(job->trigger.start - start_s * working_rate) > sync_bits)
                continue;
            show_search(antenna, job->trigger.start, scanner.budget);
            if (const auto decoding = BurstDecoder(*job, scanner, workspace).decode()) {
                show_decoding(*decoding, job->trigger, antenna, workspace.replica, scanner.budget);
                decoded = true;
            }
        }
        scanner.settle();
        queue.forget_before(scanner.final_before());
    });
    print("before", 1, [](int) { return before; });
    return decoded ? 0 : 1;
}
