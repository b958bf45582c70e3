// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"
#include "crowds.h"

using namespace air;

namespace
{

/// Groups of equal bursts, basic and long, each of which starts within `spread_s` of its group's time.
Scene groups(int size, double ebn0_db, double spread_s, double offset_hz = 0)
{
    Scene scene(0.042);
    for (int group = 1; group <= 40; group++)
        for (int i = 0; i < size; i++) {
            const Kind kind = scene.random() % 2 ? Kind::basic : Kind::long_;
            Sent burst = scene.draft(kind, group * 1e-3 + scene.uniform(-spread_s, spread_s), ebn0_db);
            burst.emission.carrier_offset_hz += offset_hz;
            scene.send(burst);
        }
    scene.add_noise();
    return scene;
}

Scene dense(double rim_db, bool rough = false)
{
    Scene scene(0.12);
    send_dense(scene, rim_db, rough);
    scene.add_noise();
    return scene;
}

double share_of(const Scene& scene) { return share(scene, receive(scene)); }

} // namespace

TEST_CASE("equal bursts that overlap are detected together")
{
    CHECK(share_of(groups(2, 18, 50e-6)) >= 0.95);
    CHECK(share_of(groups(2, 18, 50e-6, -170e3)) >= 0.9);
    CHECK(share_of(groups(2, 11, 50e-6)) >= 0.9);
    CHECK(share_of(groups(3, 22, 100e-6)) >= 0.8);
}

TEST_CASE("bursts that were detected together are each measured truly")
{
    const Scene scene = groups(2, 20, 50e-6);
    for (const Reception& reception : receive(scene)) {
        const Emission& truth = scene.source_of(reception)->emission;
        const Measurement& m = reception.measurement;
        CHECK(std::abs(m.position - truth.position) / scene.rate < 5 * m.time_error_ns * 1e-9);
        CHECK(std::abs(m.ebn0_db - 20) < 2);
        CHECK(std::abs(m.carrier_offset_hz - truth.carrier_offset_hz) < 1000);
    }
}

TEST_CASE("overlapping bursts are detected together after many that were alone have failed")
{
    Scene scene(0.1);
    for (int i = 1; i < 40; i++) {
        const Sent junk = scene.draft(Kind::uplink, i * 1e-3, 18);
        const Bytes frame(junk.payload.begin(), junk.payload.begin() + frame_bytes(Kind::long_));
        Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), Sync::adsb, frame,
                                    junk.emission);
    }
    for (int i = 80; i < 198; i++)
        scene.send(scene.draft(Kind::long_, i / 2 * 1e-3 + scene.uniform(0, 150e-6), 18));
    CHECK(share_in_noise(scene) >= 0.95);
}

TEST_CASE("most of 2,200 aircraft are received")
{
    CHECK(share_of(dense(10)) >= 0.85);
    CHECK(share_of(dense(20)) >= 0.9);
    CHECK(share_of(dense(20, true)) >= 0.85);
}

TEST_CASE("a crowd gives the same messages however it is cut, and whether or not it is peeked at")
{
    const Scene scene = dense(20);
    const auto whole = receive(scene, scene.samples.size());
    CHECK(identical(receive(scene, 997), whole));

    Receiver receiver({scene.rate});
    std::set<Bytes> heard;
    const auto note = [&](const std::vector<Reception>& receptions) {
        for (const Reception& reception : receptions)
            CHECK((scene.source_of(reception) && heard.insert(reception.message.payload).second));
    };
    constexpr std::size_t piece = 25000;
    for (std::size_t i = 0; i < scene.samples.size(); i += piece) {
        const void* input = &scene.samples[i];
        note(receiver.push(&input, std::min(piece, scene.samples.size() - i)));
        note(receiver.peek());
    }
    note(receiver.finish());
    for (const Reception& reception : whole)
        CHECK(heard.count(reception.message.payload));
}

TEST_CASE("a chain of overlapping bursts may be of any length")
{
    Scene scene(0.03);
    for (double t = 10e-3; t < 25e-3; t += 210e-6)
        scene.send(scene.draft(Kind::long_, t, 20));
    CHECK(share_in_noise(scene) >= 0.9);
}

TEST_CASE("a crowd needs no noise, and may be of any size that a float can be")
{
    for (const double ebn0_db : {-100, 40, 200}) {
        Scene scene(0.012);
        for (int i = 1; i <= 20; i++)
            scene.send(scene.draft(Kind::long_, (i + 1) / 2 * 1e-3 + scene.uniform(0, 100e-6), ebn0_db));
        CHECK(share_of(scene) >= 0.8);
    }
}

TEST_CASE("bursts of wrong parity give no message, and do not hide those that overlap them")
{
    Scene scene(0.03);
    for (const double t : {20e-3, 20.06e-3, 20.13e-3}) {
        Bytes junk(frame_bytes(Kind::long_), 0xFF);
        std::generate(junk.begin() + 1, junk.end(), [&] { return std::uint8_t(scene.random()); });
        Scene::standard().add_burst(scene.samples.data(), scene.samples.size(), Sync::adsb, junk,
                                    scene.draft(Kind::long_, t, 20).emission);
    }
    scene.send(scene.draft(Kind::basic, 19.8e-3, 18));
    scene.send(scene.draft(Kind::basic, 20.45e-3, 18));
    CHECK(share_in_noise(scene) == 1);
}

TEST_CASE("joint detection is shed under load, and leaves the bursts that are alone their share")
{
    Scene scene(0.1);
    for (int i = 1; i < 100; i++)
        for (int burst = 0; burst < (i % 4 ? 3 : 1); burst++)
            scene.send(scene.draft(Kind::long_, i * 1e-3 + scene.uniform(0, 100e-6), i % 4 ? 20 : 30));
    scene.add_noise();

    Receiver receiver({scene.rate});
    receiver.set_work_limit(0.2);
    const auto receptions = receive(receiver, scene);
    CHECK(receiver.statistics().shed_retries > 0);
    CHECK(share(scene, receptions) < share_of(scene) - 0.2);
    CHECK(std::count_if(receptions.begin(), receptions.end(),
                        [](auto& r) { return r.measurement.ebn0_db > 27; }) == 24);
}

TEST_CASE("two antennas each receive a message of their own at the same instant (DO-282B 2.4.8.1.1)")
{
    for (const double ebn0_db : {14, 20, 40}) {
        Scene top(0.022), bottom(0.022, top.rate, 2);
        for (int i = 1; i <= 20; i++) {
            const Kind kind = i % 2 ? Kind::basic : Kind::long_;
            top.send(top.draft(kind, i * 1e-3, ebn0_db));
            Sent other = bottom.draft(kind, i * 1e-3, ebn0_db);
            if (i > 10) { // from one signal generator, with only the address changed
                other = top.sent.back();
                other.payload[3] ^= 1;
            }
            bottom.send(other);
        }
        top.add_noise(), bottom.add_noise();
        top.sent.insert(top.sent.end(), bottom.sent.begin(), bottom.sent.end());
        Receiver receiver({top.rate, SampleFormat::cf32, 0, 2});
        CHECK(share(top, receive(receiver, top, 50000, &bottom)) == 1);
    }
}
