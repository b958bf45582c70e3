// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"
#include "interferers.h"

using namespace air;

namespace
{

double share_of_pairs(double difference_db, double most_apart_s)
{
    Scene scene(0.06);
    for (int i = 1; i < 60; i++) {
        scene.send(scene.draft(Kind::long_, i * 1e-3, 18 + difference_db));
        scene.send(scene.draft(Kind::long_, i * 1e-3 + scene.uniform(-most_apart_s, most_apart_s), 18));
    }
    return share_in_noise(scene);
}

/// 3,600 pairs a second, 28 dB above bursts at Eb/N0 7 dB. The shape takes microseconds from the centre.
template <typename Shape>
double share_under_pulses(double hz, Shape shape)
{
    Scene scene(0.1);
    scene.send_train(Kind::long_, 7);
    add_pulse_pairs(scene, hz, shape);
    return share_in_noise(scene);
}

} // namespace

TEST_CASE("both of two overlapping bursts are received (DO-282B 2.2.8.2.5)")
{
    for (const double difference_db : {2, 4, 10, 20})
        CHECK(share_of_pairs(difference_db, 100e-6) >= 0.95);
}

TEST_CASE("even bursts that start together, or differ by one decibel")
{
    CHECK(share_of_pairs(6, 0) >= 0.95);
    CHECK(share_of_pairs(1, 100e-6) >= 0.93);
}

TEST_CASE("an ADS-B burst within an uplink is received, be it the weaker or the stronger")
{
    for (const double difference_db : {-12, 6, 20}) {
        Scene scene(0.07);
        for (int i = 0; i < 12; i++) {
            scene.send(scene.draft(Kind::uplink, 1e-4 + i * 5.5e-3, 22));
            scene.send(scene.draft(Kind::long_, i * 5.5e-3 + scene.uniform(0, 4.3e-3), 22 + difference_db));
        }
        CHECK(share_in_noise(scene) == 1);
    }
}

TEST_CASE("an echo does not repeat its message")
{
    Scene scene(0.03);
    scene.send_train(Kind::long_, 30);
    for (Sent echo : std::vector(scene.sent)) {
        echo.emission.position += 40, echo.emission.amplitude /= 3;
        scene.send(echo);
        scene.sent.pop_back();
    }
    CHECK(share_in_noise(scene) == 1);
}

TEST_CASE("pulses are removed whatever their shape (DO-282B 2.2.8.2.4)")
{
    const auto cosine = [](double us) { return std::abs(us) < 3.5 ? std::pow(std::cos(pi * us / 7), 2) : 0; };
    const auto box = [](double us) { return double(std::abs(us) < 1.75); };
    CHECK(share_under_pulses(0, gaussian_pulse) >= 0.93);
    CHECK(share_under_pulses(1e6, gaussian_pulse) >= 0.93);
    CHECK(share_under_pulses(50e3, cosine) >= 0.9);
    CHECK(share_under_pulses(0, box) >= 0.9);
}

TEST_CASE("steady carriers are notched from the first sample on (DO-282B 2.2.8.2.3)")
{
    Scene scene(0.06);
    scene.send_train(Kind::long_, 6);
    scene.add_carrier(800e3, 40);
    scene.add_carrier(-150e3, 15);
    CHECK(share_in_noise(scene) == 1);
}

TEST_CASE("the zero fill of uplinks is not taken for a carrier, with or without gaps")
{
    for (const auto& [spacing, ebn0_db] :
         {std::pair{5.5e-3, 5}, {4.29e-3, 7}, {4.29e-3, 15}, {4.29e-3, 30}, {4.29e-3, 90}}) {
        Scene scene(0.07);
        for (int i = 0; i < 12; i++) {
            Sent burst = scene.draft(Kind::uplink, 1e-5 + i * spacing, ebn0_db);
            burst.emission.carrier_offset_hz = 0;
            std::fill(burst.payload.begin() + 8, burst.payload.end(), 0);
            scene.send(burst);
        }
        CHECK(share_in_noise(scene) == 1);
    }
}

TEST_CASE("a flood of sync words sheds work, counts it, and is forgotten afterwards")
{
    Scene scene(0.15);
    Bytes words;
    while (words.size() < 549)
        words.insert(words.end(), {0xEA, 0xCD, 0xDA, 0x4E, 0x2E, 0xAC, 0xDD, 0xA4, 0xE2});
    for (double t = 0.02; t < 0.08; t += 4.26e-3)
        Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), Sync::adsb, words,
                                    scene.draft(Kind::basic, t, 20).emission);
    for (int i = 0; i < 20; i++)
        scene.send(scene.draft(Kind::long_, 0.12 + i * 1e-3, 6));
    scene.add_noise();

    Receiver receiver({scene.rate});
    receiver.set_work_limit(0.3); // so that a short flood uses up the savings
    CHECK(share(scene, receive(receiver, scene)) == 1);
    const Statistics counted = receiver.statistics();
    CHECK(counted.shed_retries > 0);
    CHECK(counted.shed_triggers > 0);
    CHECK(counted.adsb_attempts < 2 * counted.adsb_triggers);
}

TEST_CASE("no sync word causes more than nine decoder attempts (Doc 9861 Part II, Appendix D)")
{
    // An uplink with wrong parity, tried again whenever one of the ADS-B bursts upon it is subtracted.
    Scene scene(0.04);
    Bytes junk(552);
    std::generate(junk.begin(), junk.end(), [&] { return std::uint8_t(scene.random()); });
    Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), Sync::uplink, junk,
                                scene.draft(Kind::uplink, 0.021, 4).emission);
    for (int i = 0; i < 7; i++)
        scene.send(scene.draft(Kind::basic, 0.022 + i * 5e-4, 30));
    scene.add_noise();

    Receiver receiver({scene.rate});
    CHECK(share(scene, receive(receiver, scene)) == 1);
    CHECK(receiver.statistics().uplink_triggers == 1);
    CHECK(receiver.statistics().uplink_attempts > 1);
    CHECK(receiver.statistics().uplink_attempts <= 9);
}
