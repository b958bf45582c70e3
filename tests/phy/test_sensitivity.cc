// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"

using namespace air;

TEST_CASE("nine in ten get through at the stated levels")
{
    for (const auto& [kind, ebn0_db] :
         {std::pair{Kind::basic, 3.1}, {Kind::long_, 3.5}, {Kind::uplink, 4.1}}) {
        Scene scene(0.15);
        scene.send_train(kind, ebn0_db);
        CHECK(share_in_noise(scene) >= 0.9);
    }
}

TEST_CASE("index and pulse need not be known")
{
    for (const double index : {0.667, 0.75})
        for (const Pulse pulse :
             {Pulse{Pulse::Shape::gaussian, 0.4}, Pulse{Pulse::Shape::raised_cosine, 0.25}}) {
            Scene scene(0.06);
            const auto set_index = [=](Sent& s) { s.emission.index = index; };
            scene.send_train(Kind::long_, 4, set_index, Modulator(pulse));
            CHECK(share_in_noise(scene) >= 0.9);
        }
}

TEST_CASE("a crystal 80 ppm off costs little, also where zero fill gives no timing")
{
    for (const double ppm : {-80, 80}) {
        Scene scene(0.1);
        scene.send_train(Kind::uplink, 4.8, [=](Sent& s) {
            s.emission.carrier_offset_hz += 978 * ppm;
            s.emission.bit_rate_error_ppm = ppm;
            if (scene.sent.size() % 2)
                std::fill(s.payload.begin() + 8, s.payload.end(), 0);
        });
        CHECK(share_in_noise(scene) >= 0.9);
    }
}

TEST_CASE("a crystal 200 ppm off still receives")
{
    for (const double ppm : {-200, -120, 120, 200}) {
        Scene scene(0.03);
        scene.send_train(Kind::long_, 8, [=](Sent& s) {
            s.emission.carrier_offset_hz += 978 * ppm;
            s.emission.bit_rate_error_ppm = ppm;
        });
        CHECK(share_in_noise(scene) >= 0.9);
    }
}

TEST_CASE("timing is tracked when the carrier does not foretell it")
{
    Scene scene(0.06);
    scene.send_train(Kind::uplink, 4.8, [](Sent& s) { s.emission.bit_rate_error_ppm = 150; });
    CHECK(share_in_noise(scene) >= 0.9);
}

TEST_CASE("measurements are true at every rate, off-centre and beside DC")
{
    for (const double rate : {2e6, 2083334.0, 2.4e6, 4e6, 20e6}) {
        CAPTURE(rate);
        const double offset_hz = rate > 2.2e6 ? -rate / 8 : 0;
        Scene scene(0.03, rate);
        scene.send_train(Kind::long_, 20, [=](Sent& s) { s.emission.carrier_offset_hz += offset_hz; });
        scene.add_noise();
        scene.add_carrier(0, 30);
        Receiver receiver({rate, SampleFormat::cf32, offset_hz});
        const auto receptions = receive(receiver, scene);
        REQUIRE(share(scene, receptions) == 1);

        double bias_ns = 0, square_ns = 0;
        for (const Reception& reception : receptions) {
            const Emission& truth = scene.source_of(reception)->emission;
            const Measurement& m = reception.measurement;
            const double error_ns = (m.position - truth.position) / rate * 1e9;
            bias_ns += error_ns / receptions.size(), square_ns += error_ns * error_ns / receptions.size();
            CHECK(std::abs(m.time_error_ns - 4) < 2);
            CHECK(std::abs(m.ebn0_db - 20) < 1);
            CHECK(std::abs(m.level_dbfs - 20 * std::log10(truth.amplitude)) < 0.4);
            CHECK(std::abs(m.carrier_offset_hz + offset_hz - truth.carrier_offset_hz) < 300);
        }
        CHECK(std::abs(bias_ns) < 3);
        CHECK(std::sqrt(square_ns) < 6);
    }
}

TEST_CASE("two antennas gain over 2 dB, and name the better one")
{
    const auto run = [](double first_db, double second_db, int* on_second) {
        Scene first(0.1), second(0.1, first.rate, 2);
        first.send_train(Kind::long_, first_db);
        for (Sent burst : first.sent) {
            burst.emission.phase = second.uniform(-pi, pi);
            burst.emission.amplitude = second.amplitude(second_db);
            second.send(burst);
        }
        first.add_noise(), second.add_noise();
        Receiver receiver({first.rate, SampleFormat::cf32, 0, 2});
        const auto receptions = receive(receiver, first, 50000, &second);
        *on_second =
            int(std::count_if(receptions.begin(), receptions.end(), [](auto& r) { return r.antenna == 1; }));
        return share(first, receptions);
    };
    int on_second;
    CHECK(run(0.8, 0.8, &on_second) >= 0.9);
    CHECK(run(4, -50, &on_second) >= 0.9);
    CHECK(on_second == 0);
    CHECK(run(-50, 10, &on_second) == 1);
    CHECK(on_second > 100);
}

TEST_CASE("the stages alone are within half a decibel of the receiver")
{
    Scene scene(0.2);
    scene.send_train(Kind::long_, 3.6);
    scene.add_noise();
    CHECK(share(scene, receive_in_stages(scene)) >= 0.9);
}

TEST_CASE("noise causes few triggers and no decoding (DO-282B 2.2.8.2.6)")
{
    Scene scene(1);
    scene.add_noise();
    BurstFinder finder({scene.rate}); // unlike the receiver, it searches quiet stretches too
    for (const Burst& burst : finder.push(scene.samples.data(), scene.samples.size()))
        CHECK_FALSE(demodulate(burst.sync, burst.samples));
    CHECK(finder.statistics().adsb_triggers <= 50);
    CHECK(finder.statistics().uplink_triggers == 0);
}
