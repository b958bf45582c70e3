// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/fec/fec.h"
#include "phy/fec/reed_solomon.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <stdexcept>

using namespace gr::uat::phy;

namespace
{

Bytes random_bytes(std::mt19937& random, int count)
{
    Bytes bytes(count);
    for (auto& byte : bytes)
        byte = std::uint8_t(random());
    return bytes;
}

Bytes damaged(std::mt19937& random, Bytes word, int errors)
{
    std::vector<int> places(word.size());
    std::iota(places.begin(), places.end(), 0);
    std::shuffle(places.begin(), places.end(), random);
    for (int i = 0; i < errors; ++i)
        word[places[i]] ^= std::uint8_t(1 + random() % 255);
    return word;
}

} // namespace

TEST_CASE("each code repairs half as many bytes as it has parity, and leaves worse words alone")
{
    std::mt19937 random(1);
    for (const auto& [data, parity] : {std::pair{18, 12}, {34, 14}, {72, 20}}) {
        const ReedSolomon code(data, parity);
        for (int trial = 0; trial < 3000; ++trial) {
            const int errors = trial % (parity + 1);
            Bytes sent = random_bytes(random, data + parity);
            code.encode(sent.data());
            const Bytes received = damaged(random, sent, errors);
            Bytes word = received;
            const bool repairable = 2 * errors <= parity;
            REQUIRE(code.decode(word.data()).value_or(-1) == (repairable ? errors : -1));
            REQUIRE(word == (repairable ? sent : received));
        }
    }
}

TEST_CASE("a correction outside the shortened word is a failure")
{
    Bytes longer(32);
    longer[1] = 0x55;
    ReedSolomon(20, 12).encode(longer.data());
    CHECK_FALSE(ReedSolomon(18, 12).decode(longer.data() + 2));
}

TEST_CASE("the payload type must fit the length, and all zeros is no message")
{
    std::mt19937 random(2);
    for (Kind kind : {Kind::basic, Kind::long_})
        for (int type : {0, 1}) {
            Bytes payload = random_bytes(random, payload_bytes(kind));
            payload[0] = std::uint8_t(type << 3);
            Bytes frame = encode(payload);
            frame.resize(frame_bytes(Kind::long_), 0xA5);
            const auto decoded = decode(frame);
            REQUIRE(decoded.has_value() == ((type == 0) == (kind == Kind::basic)));
            CHECK((!decoded || decoded->payload == payload));
        }
    for (int length : {30, 48, 552})
        CHECK_FALSE(decode(Bytes(length)));
}

TEST_CASE("interleaving lets an uplink survive 60 wrong bytes in a row, but not 61")
{
    std::mt19937 random(3);
    const Bytes payload = random_bytes(random, 432);
    Bytes air = interleave(encode(payload));
    for (int i = 100; i < 160; ++i)
        air[i] ^= 0xFF;
    const auto decoded = decode(deinterleave(air));
    REQUIRE(decoded);
    CHECK(decoded->payload == payload);
    CHECK(decoded->corrected == 60);
    air[160] ^= 0xFF;
    CHECK_FALSE(decode(deinterleave(air)));
}

TEST_CASE("other lengths are refused")
{
    CHECK_THROWS_AS(encode(Bytes(30)), std::invalid_argument);
    CHECK_THROWS_AS(decode(Bytes()), std::invalid_argument);
}
