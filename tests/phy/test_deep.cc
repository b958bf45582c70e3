// SPDX-License-Identifier: GPL-3.0-or-later
// Deep decoding: its search, its priors and its proof.
#include "checks.h"
#include "interferers.h"
#include "regulars.h"
#include "weak_code.h"

#include "phy/deep/code_search.h"
#include "phy/deep/history.h"
#include "phy/deep/proof.h"
#include "phy/model/replica.h"

using namespace air;

namespace
{

Tally tally(const Scene& scene, const std::vector<Reception>& receptions, std::size_t first = 0)
{
    Tally tally;
    tally.count(scene, receptions, first);
    REQUIRE(tally.wrong == 0);
    return tally;
}

/// One burst in noise, with what a receiver would know of it.
class Exhibit
{
public:
    static constexpr int lead = 500;

    Exhibit(const Bytes& payload, double ebn0_db)
        : d_scene(0.006, working_rate), d_samples(d_scene.samples.size())
    {
        d_scene.send({payload, {working_rate, lead, d_scene.amplitude(ebn0_db)}});
        d_scene.add_noise();
        for (std::size_t i = 0; i < d_scene.samples.size(); i++)
            set(d_samples.view(), i, d_scene.samples[i]);
    }

    /// For a frame that is taken to begin so many samples after the burst.
    float margin(const Bytes& frame, int late = 0)
    {
        const Kind kind = kind_of_frame(frame.size());
        const View x = d_samples.view() + (lead + late);
        Waveform waveform;
        waveform.index = nominal_index;
        Replica replica;
        replica.fit(x, {sync_of(kind), frame}, waveform);
        return proof_margin(x, restart(x, sync_of(kind), replica.waveform()),
                            noise_amplitude * noise_amplitude, kind, frame);
    }

private:
    Scene d_scene;
    Samples d_samples;
};

Bytes as_frame(const Bytes& payload) { return interleave(encode(payload)); }

} // namespace

TEST_CASE("deep decoding hears most of what hard decisions lose, and marks only that")
{
    for (const auto& [kind, ebn0_db] :
         {std::pair{Kind::basic, 1.9}, {Kind::long_, 2.2}, {Kind::uplink, 2.8}}) {
        CAPTURE(int(kind));
        Scene scene(0.05);
        scene.send_train(kind, ebn0_db);
        scene.add_noise();
        Receiver receiver({});
        receiver.set_deep(true);
        const Tally hard = tally(scene, receive(scene)), deep = tally(scene, receive(receiver, scene));
        CHECK(hard.deep == 0);
        CHECK(hard.share() < 0.75);
        CHECK(deep.share() >= 0.88);
        CHECK(deep.right - deep.deep == doctest::Approx(hard.right).epsilon(0.1));
        CHECK(receiver.statistics().deep_messages == deep.deep);
    }
}

TEST_CASE("it gives the same messages however the samples are cut")
{
    Scene scene(0.04);
    send_regulars(scene, Kind::long_, 1.5, [](const Regular&) { return News::none; });
    scene.add_noise();
    const std::vector<Reception> whole = receive_deeply(scene, scene.samples.size());
    CHECK(tally(scene, whole).deep > 5);
    CHECK(identical(whole, receive_deeply(scene, 777)));
}

TEST_CASE("it is the first work to be shed")
{
    Scene scene(0.03);
    scene.send_train(Kind::long_, 2.2);
    scene.add_noise();
    Receiver receiver({});
    receiver.set_deep(true);
    receiver.set_work_limit(0.5);
    CHECK(identical(receive(receiver, scene), receive(scene)));
    CHECK(receiver.statistics().shed_deep > 0);
    CHECK(receiver.statistics().shed_retries == 0);
}

TEST_CASE("it proves bursts in noise whose level keeps changing")
{
    Scene scene(0.06);
    scene.send_train(Kind::long_, 8);
    add_crackle(scene, 3, 0.15);
    scene.add_noise();
    CHECK(tally(scene, receive_deeply(scene)).right > tally(scene, receive(scene)).right + 5);
}

TEST_CASE("it allows for pulses on a channel that has never been idle")
{
    Scene scene(0.1);
    scene.send_train(Kind::uplink, 12);
    add_crackle(scene, 24, 0.09);
    scene.add_noise();
    CHECK(tally(scene, receive(scene)).share() < 0.2);
    CHECK(tally(scene, receive_deeply(scene)).share() > 0.6);
}

TEST_CASE("a sender that was heard before is heard further")
{
    constexpr double ebn0_db = 1;
    Scene strangers(0.08), regulars(0.1);
    strangers.send_train(Kind::long_, ebn0_db);
    const std::size_t strong =
        send_regulars(regulars, Kind::long_, ebn0_db, [](const Regular&) { return News::none; });
    strangers.add_noise(), regulars.add_noise();
    CHECK(tally(regulars, receive_deeply(regulars), strong).share() >
          tally(strangers, receive_deeply(strangers)).share() + 0.15);
}

TEST_CASE("what the priors did not foretell comes out right, or not at all")
{
    const std::tuple<Kind, News, double> cases[] = {{Kind::long_, News::turn, 1.5},
                                                    {Kind::long_, News::squawk, 1.5},
                                                    {Kind::long_, News::twin, 1.5},
                                                    {Kind::basic, News::twin, 1.3},
                                                    {Kind::uplink, News::small_frame, 1.2}};
    for (const auto& [kind, habit_broken, ebn0_db] : cases)
        for (const double shortfall_db : {0.0, 1.5}) {
            INFO("news ", int(habit_broken), " at ", ebn0_db - shortfall_db, " dB");
            Scene scene(kind == Kind::uplink ? 0.07 : 0.05);
            const std::size_t strong =
                send_regulars(scene, kind, ebn0_db - shortfall_db, [&, news = habit_broken](const Regular&) {
                    return scene.sent.size() % 2 ? news : News::none;
                });
            scene.add_noise();
            const double share = tally(scene, receive_deeply(scene), strong).share();
            CHECK((shortfall_db > 0 ? share < 0.7 : share >= 0.75));
        }
}

TEST_CASE("the history foretells the bits that stay, and nothing of a stranger")
{
    Scene scene(0);
    Regular regular(scene, Kind::long_);
    History history;
    for (int i = 0; i < 50; i++)
        history.remember(regular.next(scene, 0, 0).payload);
    const Bytes frame = encode(regular.next(scene, 0, 0).payload);
    Bytes detected = frame;
    detected[2] ^= 0x18;
    const std::vector<float> priors = history.priors(detected);
    REQUIRE(priors.size() == 8 * frame.size());
    for (int bit = 0; bit < 8 * frame_bytes(Kind::long_); bit++) {
        const int byte = bit / 8;
        const float for_truth = frame[byte] << bit % 8 & 0x80 ? priors[bit] : -priors[bit];
        CHECK((byte >= payload_bytes(Kind::long_) ? for_truth == 0
               : byte == 6 || byte == 9           ? std::abs(for_truth) < 1
                                                  : for_truth > 3));
    }
    CHECK(history.priors(encode(scene.draft(Kind::long_, 0, 0).payload)).empty());

    for (int i = 0; i < 3000; i++)
        history.remember(scene.draft(Kind::long_, 0, 0).payload);
    CHECK(history.priors(frame).empty());
}

TEST_CASE("the search mends far more bytes than the code can, if it is told where to doubt")
{
    Scene scene(0);
    const Bytes sent = encode(scene.draft(Kind::long_, 0, 0).payload);
    Bytes detected = sent;
    std::vector<Detour> detours;
    for (int i = 0; i < 190; i++) {
        detours.push_back({2 * i + 1, 3, 1 + 0.01f * i});
        if (i < 90 ? i % 4 == 0 : i == 120 || i == 180) // the last two are beyond the unknowns
            detected[i / 4] ^= 0xC0 >> 2 * (i % 4);
    }
    CHECK(!decode(detected));
    const auto candidate = CodeSearch(code_of(Kind::long_)).nearest(detected, detours);
    REQUIRE(candidate);
    CHECK(candidate->word == sent);
}

TEST_CASE("the proof accepts the frame that was sent, and none of its nearest neighbours")
{
    Scene scene(0);
    for (const Kind kind : {Kind::basic, Kind::long_, Kind::uplink}) {
        Bytes payload = Regular(scene, kind).next(scene, 0, 0).payload;
        Exhibit exhibit(payload, 2);
        CHECK(exhibit.margin(as_frame(payload)) > proof_bits);
        for (const std::size_t byte : {std::size_t(3), std::size_t(9), payload.size() - 1}) {
            payload[byte] ^= 1;
            CHECK(exhibit.margin(as_frame(payload)) < 0);
            payload[byte] ^= 1;
        }
    }
}

TEST_CASE("an uplink that is read some bytes early is a codeword too, but is not proven")
{
    Scene scene(0);
    const Bytes payload = Regular(scene, Kind::uplink).next(scene, 0, 0).payload;
    Exhibit exhibit(payload, 4);
    Bytes frame = as_frame(payload);
    for (int bytes = 1; bytes <= 5; bytes++) {
        std::rotate(frame.begin(), frame.end() - 1, frame.end());
        const std::optional<Decoded> other = decode(deinterleave(frame));
        REQUIRE((other && other->corrected == 0 && other->payload != payload));
        CHECK(exhibit.margin(frame, -16 * bytes) < 0);
    }
}

TEST_CASE("a short code lets as many wrong frames through as the derivation predicts")
{
    WeakCode white, crackling;
    white.send(250, -4, [](Scene& scene) { scene.add_noise(); });
    CHECK(white.predicted[0] > 15);
    CHECK(std::abs(white.wrong_if_random[0] - white.predicted[0]) < 3 * std::sqrt(white.predicted[0]));
    CHECK(white.wrong[0] < white.predicted[0]);

    crackling.send(50, 0, [](Scene& scene) { add_crackle(scene, 12, 0.15), scene.add_noise(); });
    for (const WeakCode& code : {white, crackling})
        for (int m = 0; m <= 4; m++)
            CHECK(std::max(code.wrong[m], code.wrong_if_random[m]) <= code.bound(m));
}
