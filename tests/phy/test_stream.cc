// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"

using namespace air;

namespace
{

Scene crowd(double rate)
{
    Scene scene(0.05, rate);
    scene.send(scene.draft(Kind::uplink, 0.011, 12));
    for (int i = 0; i < 80; i++)
        scene.send(
            scene.draft(i % 2 ? Kind::basic : Kind::long_, scene.uniform(0, 0.049), scene.uniform(2, 25)));
    scene.add_noise();
    scene.add_carrier(500e3, 10);
    return scene;
}

} // namespace

TEST_CASE("the result does not depend on how the stream is cut")
{
    for (const double rate : {2083334.0, 2.4e6}) {
        const Scene scene = crowd(rate);
        const auto whole = receive(scene, scene.samples.size());
        CHECK(share(scene, whole) > 0.6);
        for (const std::size_t piece : {1, 7, 2047, 8193})
            CHECK(identical(receive(scene, piece), whole));
    }
}

TEST_CASE("a recording may be one burst and nothing else")
{
    for (const Kind kind : {Kind::basic, Kind::long_, Kind::uplink})
        for (const double rate : {2083334.0, 5e6}) {
            Scene scene((burst_bits(kind) + 0.5) / bit_rate, rate);
            scene.send(scene.draft(kind, 0.5 / bit_rate, 20));
            CHECK(share(scene, receive(scene)) == 1);
        }
}

TEST_CASE("bursts with no gaps between them are not taken for noise")
{
    for (const bool noisy : {false, true}) {
        Scene scene(0.1);
        for (int i = 0; i < 235; i++)
            scene.send(scene.draft(Kind::long_, 1e-5 + i * 420e-6, 7));
        CHECK((noisy ? share_in_noise(scene) : share(scene, receive(scene))) == 1);
    }
}

TEST_CASE("a change of gain loses nothing away from the step")
{
    for (const float step : {30.0f, 1 / 30.0f}) {
        Scene scene(0.1);
        for (int i = 0; i < 99; i++)
            scene.send(scene.draft(Kind::long_, 3e-4 + i * 1e-3, 6));
        scene.add_noise();
        for (std::size_t i = scene.samples.size() / 2; i < scene.samples.size(); i++)
            scene.samples[i] *= step;
        CHECK(share(scene, receive(scene)) == 1);
    }
}

TEST_CASE("invalid samples are counted, and cost only what they cover")
{
    Scene scene(0.03);
    for (int i = 0; i < 29; i++)
        scene.send(scene.draft(Kind::long_, 5e-4 + i * 1e-3, 8));
    scene.add_noise();
    const Complex damage[] = {{NAN, 0}, {0, INFINITY}, {-INFINITY, NAN}, {3e38f, 0}};
    for (int i = 0; i < 400; i++)
        scene.samples[std::size_t(0.010 * scene.rate) + i] = damage[i % 4];
    scene.samples[std::size_t(0.0206 * scene.rate)] = NAN;

    Receiver receiver({scene.rate});
    CHECK(share(scene, receive(receiver, scene)) == 1);
    CHECK(receiver.statistics().invalid_samples == 401);
}

TEST_CASE("peeking gives whole messages early, and each only once")
{
    Scene scene(0.04);
    scene.send_train(Kind::long_, 15);
    scene.add_noise();
    Receiver receiver({scene.rate});
    std::vector<Reception> all;
    constexpr std::size_t piece = 3000;
    for (std::size_t end = piece; end <= scene.samples.size(); end += piece) {
        const void* input = &scene.samples[end - piece];
        append(all, receiver.push(&input, piece));
        append(all, receiver.peek());
        const auto over = [&](const Sent& s) {
            return s.emission.position + 2 * burst_bits(Kind::long_) < end;
        };
        CHECK(std::ptrdiff_t(all.size()) >= std::count_if(scene.sent.begin(), scene.sent.end(), over));
    }
    append(all, receiver.finish());
    CHECK(share(scene, all) > 0.9);
    CHECK(receiver.statistics().long_messages == all.size());
}

TEST_CASE("settings out of range are refused by name")
{
    CHECK_THROWS_WITH(Receiver({1e6}), doctest::Contains("sample rate"));
    CHECK_THROWS_WITH(Receiver({NAN}), doctest::Contains("sample rate"));
    CHECK_THROWS_WITH(Receiver({2e6, SampleFormat::cu8, 750e3}), doctest::Contains("within 700000 Hz"));
    CHECK_THROWS_WITH(Receiver({2e6, SampleFormat::cu8, 0, 3}), doctest::Contains("antennas"));
}
