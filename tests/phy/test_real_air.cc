// SPDX-License-Identifier: GPL-3.0-or-later
// Noise that is not white, and transmitters that are not the standard's.
#include "checks.h"
#include "interferers.h"

#include "phy/dsp/spectrum.h"

using namespace air;

namespace
{

void empty(Sent& burst) { std::fill(burst.payload.begin() + 8, burst.payload.end(), 0); }

} // namespace

TEST_CASE("a frame's spectrum is the Fourier transform of its window, and can be undone")
{
    constexpr int bins = Spectrum::bins, first = (bins - Spectrum::middle) / 2;
    for (const int bin : {3, 200, 511, 512, 901}) {
        Scratch<bins> x;
        for (int i = 0; i < bins; i++)
            set(x, i, Complex(std::polar(2.0, 2 * pi * (bin - bins / 2) * i / bins)));
        Spectrum spectrum;
        spectrum.analyse(x);
        const Spectrum::Bins& powers = spectrum.powers();
        CHECK(std::max_element(powers.begin(), powers.end()) - powers.begin() == bin);
        CHECK(kernels().sum(powers.data(), bins) / bins == doctest::Approx(4).epsilon(0.01));
        CHECK(powers[(bin + 20) % bins] < 1e-7 * powers[bin]);

        Spectrum::Bins all;
        all.fill(1);
        spectrum.subtract(all, x + first, Spectrum::middle);
        CHECK(power(x + first, Spectrum::middle) < 1e-9);
    }
}

TEST_CASE("interference of any spectrum costs little, from the first sample on and at any level")
{
    for (const auto& [name, add] : interferers)
        for (const double ebn0_db : {5.5, 15.0, 25.0}) {
            INFO(name, " at ", ebn0_db);
            Scene scene(ebn0_db < 10 ? 0.05 : 0.015);
            scene.send_train(Kind::long_, ebn0_db);
            add(scene);
            CHECK(share_in_noise(scene) >= 0.95);
        }
}

TEST_CASE("so it does for uplinks, whose zero fill is a tone itself")
{
    for (const auto& [name, add] : interferers) {
        INFO(name);
        Scene scene(0.08); // a spur beside the tone is told from it by having been there before
        for (int i = 0; i < 10; i++) {
            Sent burst = scene.draft(Kind::uplink, 0.022 + i * 5.5e-3, 6 + i / 2 * 5);
            if (i % 2)
                empty(burst);
            scene.send(burst);
        }
        add(scene);
        CHECK(share_in_noise(scene) == 1);
    }
}

TEST_CASE("a spur on the very tone of the zero fill is subtracted, and the fill is kept")
{
    for (const double spur_db : {3, 20}) {
        CAPTURE(spur_db);
        Scene scene(0.1);
        double t = 0.05;
        for (const double apart_hz : {0., 400., -2e3, 10e3, -20e3}) {
            Sent burst = scene.draft(Kind::uplink, t += 5.5e-3, 7);
            burst.emission.carrier_offset_hz = apart_hz;
            empty(burst);
            scene.send(burst);
        }
        scene.add_carrier(-nominal_index * bit_rate / 2, spur_db);
        CHECK(share_in_noise(scene) == 1);
        CHECK(share(scene, receive_in_stages(scene)) == 1);
    }
}

TEST_CASE("an interferer that comes on in mid-stream loses nothing")
{
    Scene scene(0.08);
    scene.send_train(Kind::long_, 6);
    add_pager(scene, -200e3, 30, [](double t) { return t > 0.05; });
    CHECK(share_in_noise(scene) == 1);
}

TEST_CASE("the filter works at every rate, and leaves the time of arrival unbiased")
{
    for (const double rate : {2e6, 2.4e6, 8e6}) {
        CAPTURE(rate);
        Scene scene(0.04, rate);
        scene.send_train(Kind::long_, 14);
        add_pager(scene, 250e3, 30);
        scene.add_noise();
        const auto receptions = receive(scene);
        REQUIRE(share(scene, receptions) == 1);
        double bias_ns = 0;
        for (const Reception& reception : receptions) {
            const Measurement& measured = reception.measurement;
            bias_ns += (measured.position - scene.source_of(reception)->emission.position) / rate * 1e9 /
                       receptions.size();
            if (measured.position > 0.025 * rate) // the noise has been learned
                CHECK(std::abs(measured.ebn0_db - 14) < 1.5);
        }
        CHECK(std::abs(bias_ns) < 3);
    }
}

TEST_CASE("the filter works on eight bits, on two antennas, and in the stages alone")
{
    Scene first(0.05), second(0.05, first.rate, 2);
    first.send_train(Kind::long_, 5.5);
    for (const Sent& burst : first.sent)
        second.send(burst);
    add_pager(first), add_pager(second, -450e3);
    first.add_noise(), second.add_noise();
    CHECK(share(first, receive_in_stages(first)) >= 0.95);

    Receiver both({first.rate, SampleFormat::cf32, 0, 2});
    CHECK(share(first, receive(both, first, 50000, &second)) == 1);

    std::vector<std::int8_t> bytes;
    for (const Complex sample : first.samples)
        for (const float part : {sample.real(), sample.imag()})
            bytes.push_back(std::int8_t(std::lround(part * 4 / noise_amplitude)));
    Receiver coarse({first.rate, SampleFormat::cs8});
    const void* input = bytes.data();
    std::vector<Reception> receptions = coarse.push(&input, first.samples.size());
    append(receptions, coarse.finish());
    CHECK(share(first, receptions) >= 0.95);
}

TEST_CASE("noise that is loud for a sample or two at a time hardly counts")
{
    Scene scene(0.08);
    scene.send_train(Kind::long_, 12);
    add_crackle(scene, 1, 0.1);
    CHECK(share_in_noise(scene) >= 0.9);
}

TEST_CASE("a weak burst is searched for even where loud noise keeps returning")
{
    constexpr int period = 256, loud_samples = 20;
    Scene scene(0.2), loud(0.2, scene.rate, 2);
    for (double t = 0.1; t < 0.198; t += 1.3e-3)
        scene.send(scene.draft(Kind::long_, t, 5.5));
    loud.add_noise();
    for (std::size_t i = 0; i < scene.samples.size(); i++)
        scene.samples[i] += (i % period < loud_samples ? 14.0f : i % 37 == 0 ? 7.0f : 0) * loud.samples[i];
    CHECK(share_in_noise(scene) >= 0.6);
}

TEST_CASE("under interference too, the result does not depend on how the stream is cut")
{
    Scene scene(0.07);
    scene.send_train(Kind::long_, 7);
    add_pager(scene), add_crackle(scene, 12, 0.02);
    scene.add_noise();
    const auto whole = receive(scene, scene.samples.size());
    CHECK(share(scene, whole) > 0.5);
    CHECK(identical(receive(scene, 1777), whole));
}

TEST_CASE("the statistics say what is on the air, and leave the bursts out")
{
    const auto measure = [](const std::function<void(Scene&)>& add) {
        Scene scene(0.25);
        for (int i = 0; i < 40; i++)
            scene.send(scene.draft(Kind::long_, i * 6e-3, 30));
        add(scene);
        scene.add_noise();
        Receiver receiver({scene.rate});
        receive(receiver, scene);
        return receiver.statistics();
    };
    const Statistics quiet = measure([](Scene&) {});
    CHECK(quiet.carriers == 0);
    CHECK(quiet.interference.loss_db < 0.6);
    CHECK(quiet.interference.pulse_share == 0);

    const Statistics paged = measure([](Scene& s) { add_pager(s); });
    const int band = int((180e3 / working_rate + 0.5) * paged.interference.heard.size());
    CHECK(paged.carriers == 1);
    CHECK(std::abs(paged.noise_dbfs + 60) < 1);
    CHECK(decibels(paged.interference.heard[band]) > -25);
    CHECK(decibels(paged.interference.left[band]) < -57);
    CHECK(paged.interference.excised_share == doctest::Approx(0.05).scale(0).epsilon(0.5));

    const Statistics pulsed = measure([](Scene& s) { add_crackle(s, 32, 0.15); });
    CHECK(pulsed.interference.pulse_share == doctest::Approx(0.19).scale(0).epsilon(0.4));
    CHECK(pulsed.interference.loss_db > 10);
}

TEST_CASE("a strong burst is received whatever its index, and wherever its carrier starts")
{
    for (const double index : {0.5, 0.85, 1.0, 1.2})
        for (const Pulse pulse :
             {Pulse{}, Pulse{Pulse::Shape::gaussian, 0.5}, Pulse{Pulse::Shape::rectangular, 1}}) {
            INFO(index, " in pulse ", int(pulse.shape));
            Scene scene(0.012);
            scene.send_train(
                Kind::long_, 22,
                [&](Sent& s) {
                    s.emission.index = index;
                    s.emission.carrier_offset_hz = scene.uniform(-100e3, 100e3);
                },
                Modulator(pulse));
            CHECK(share_in_noise(scene) == 1);
        }
}

TEST_CASE("a radio that saturates on its own noise still gives its strong bursts")
{
    Scene scene(0.08);
    for (int i = 0; i < 20; i++)
        scene.send(scene.draft(Kind::long_, 0.04 + i * 1.5e-3, 25));
    scene.add_noise();
    for (Complex& sample : scene.samples)
        sample /= std::abs(sample);
    CHECK(share(scene, receive(scene)) == 1);
}

TEST_CASE("an uplink that slices does not take a stronger burst within it along")
{
    for (unsigned seed = 1; seed <= 3; seed++) {
        Scene scene(0.035, 2083334, seed);
        for (int i = 0; i < 6; i++) {
            scene.send(scene.draft(Kind::uplink, 1e-4 + i * 5.5e-3, 22));
            scene.send(scene.draft(Kind::long_, i * 5.5e-3 + scene.uniform(3e-4, 3.9e-3), 27));
        }
        CHECK(share_in_noise(scene) == 1);
    }
}
