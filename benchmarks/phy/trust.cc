// SPDX-License-Identifier: GPL-3.0-or-later
// Looks for false messages, in noise, around the threshold and in crowds: trust SECONDS BURSTS
#include "../../tests/phy/crowds.h"

#include <iostream>
#include <set>

using namespace air;

namespace
{

// The chance that a random frame decodes (Doc 9861 Part II, Appendix D): as long or as basic, and as one
// block of an uplink whose other blocks are right.
constexpr double adsb_risk = 9.64e-10 + 6.45e-11, uplink_risk = 6 * 5.74e-12;

/// The chain's first stage is run too, because it searches even where the power does not rise.
bool listen_to_noise(int seconds)
{
    Receiver receiver({});
    BurstFinder finder({});
    std::size_t messages = 0, demodulated = 0;
    for (int tenth = 0; tenth < 10 * seconds; tenth++) {
        Scene scene(0.1, 2083334, tenth + 1);
        scene.add_noise();
        const void* input = scene.samples.data();
        messages += receiver.push(&input, scene.samples.size()).size();
        for (const Burst& burst : finder.push(input, scene.samples.size()))
            if (const auto found = demodulate(burst.sync, burst.samples)) {
                demodulated++;
                messages += decode(deinterleave(found->frame)).has_value();
            }
    }
    const Statistics all = receiver.statistics(), chain = finder.statistics();
    std::cout << seconds << " s of noise: " << messages << " false messages\n"
              << "  receiver: " << all.adsb_triggers << " ADS-B and " << all.uplink_triggers
              << " uplink triggers, " << all.adsb_attempts + all.uplink_attempts << " decoder attempts\n"
              << "  chain: " << chain.adsb_triggers << " ADS-B and " << chain.uplink_triggers
              << " uplink triggers, " << demodulated << " decoder attempts" << std::endl;
    return messages == 0;
}

void send_weak(Scene& scene, unsigned seed)
{
    const Kind kind = seed % 20 == 0 ? Kind::uplink : seed % 2 ? Kind::long_ : Kind::basic;
    const double threshold_db = kind == Kind::uplink ? 3.6 : kind == Kind::long_ ? 3 : 2.6;
    scene.send_train(kind, threshold_db + scene.uniform(-1.5, 1));
}

void send_crowd(Scene& scene, unsigned seed) { send_dense(scene, scene.uniform(3, 25), seed % 2); }

bool listen_to_bursts(std::size_t bursts, void (*send)(Scene&, unsigned seed), const char* description)
{
    std::size_t sent = 0, received = 0, wrong = 0;
    double adsb_attempts = 0, uplink_attempts = 0;
    for (unsigned seed = 1; sent < bursts; seed++) {
        Scene scene(0.25, 2083334, seed);
        send(scene, seed);
        scene.add_noise();

        std::set<Bytes> unheard;
        for (const Sent& burst : scene.sent)
            unheard.insert(burst.payload);
        Receiver receiver({});
        for (const Reception& reception : receive(receiver, scene))
            (unheard.erase(reception.message.payload) ? received : wrong)++;
        sent += scene.sent.size();
        adsb_attempts += receiver.statistics().adsb_attempts;
        uplink_attempts += receiver.statistics().uplink_attempts;
    }
    const double risk = adsb_attempts * adsb_risk + uplink_attempts * uplink_risk;
    std::cout << sent << " bursts " << description << ": " << received << " received, " << wrong
              << " false or repeated\n  " << (adsb_attempts + uplink_attempts) / sent
              << " decoder attempts for each burst, so an undetected error rate under " << risk / sent
              << " for each burst, and " << risk / received << " for each message received\n";
    return wrong == 0;
}

} // namespace

int main(int argc, char** argv)
{
    if (argc != 3 || std::atoi(argv[1]) <= 0 || std::atol(argv[2]) <= 0) {
        std::cerr << "usage: trust SECONDS_OF_NOISE BURSTS\n";
        return 2;
    }
    const bool quiet = listen_to_noise(std::atoi(argv[1]));
    const std::size_t bursts = std::atol(argv[2]);
    const bool weak = listen_to_bursts(bursts, send_weak, "from 1.5 dB under the threshold to 1 dB over it");
    const bool crowded =
        listen_to_bursts(bursts / 10 + 1, send_crowd, "of 2,200 aircraft, half of them rough");
    return quiet && weak && crowded ? 0 : 1;
}
