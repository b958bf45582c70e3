// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/transmit/modulator.h"

#include <doctest/doctest.h>

#include <stdexcept>

using namespace gr::uat::phy;

namespace
{

using Samples = std::vector<std::complex<float>>;
const Bytes frame = {0x00, 0xFF, 0x55, 0x3C, 0x96, 0xE1};

Samples modulated(const Emission& emission, std::size_t count)
{
    Samples samples(count);
    Modulator().add_burst(samples.data(), count, Sync::adsb, frame, emission);
    return samples;
}

} // namespace

TEST_CASE("the deviation at each bit's centre is 312.5 kHz, upward for a one")
{
    const Emission emission{16 * bit_rate, 160.5};
    const Samples samples = modulated(emission, 2000);
    for (int k = 0; k < sync_bits + 8 * int(frame.size()); ++k) {
        const int j = k - sync_bits;
        const bool one = j < 0 ? sync_bit(Sync::adsb, k) : frame[j / 8] >> (7 - j % 8) & 1;
        const double turn = std::arg(samples[161 + 16 * k] * std::conj(samples[160 + 16 * k])) / (2 * pi);
        CHECK(turn * emission.sample_rate == doctest::Approx(one ? 312.5e3 : -312.5e3).epsilon(0.005));
    }
}

TEST_CASE("a burst made in pieces equals one made whole, wherever it is cut")
{
    Emission emission{2.4e6, 20.3, 0.5, 1, 15e3};
    const Samples whole = modulated(emission, 238);
    for (int start = 0; start < 238; start += 7, emission.position -= 7) {
        const Samples piece = modulated(emission, 7);
        for (int i = 0; i < 7; ++i)
            REQUIRE(std::abs(piece[i] - whole[start + i]) < 1e-5);
    }
}

TEST_CASE("a burst far outside the buffer adds nothing")
{
    for (double position : {-1e300, -500.0, 500.0, 1e300})
        CHECK(modulated({2e6, position}, 100) == Samples(100));
}

TEST_CASE("the modulator refuses settings out of range")
{
    CHECK_THROWS_AS(modulated({1e6}, 1), std::invalid_argument);
    CHECK_THROWS_AS(modulated({2e6, NAN}, 1), std::invalid_argument);
    CHECK_THROWS_AS(Modulator({Pulse::Shape::raised_cosine, 2}), std::invalid_argument);
}
