// SPDX-License-Identifier: GPL-3.0-or-later
// The constants of the UAT link (Annex 10 Volume III, 12.4).
#pragma once

#include <cstdint>
#include <vector>

namespace gr::uat::phy
{

using Bytes = std::vector<std::uint8_t>;

constexpr double pi = 3.14159265358979323846;

constexpr double carrier_hz = 978e6;
constexpr double bit_rate = 1e6 / 0.96;
constexpr double nominal_index = 0.6;

constexpr double min_sample_rate = 2e6;
constexpr double max_sample_rate = 20e6;

/// The two sync words. Basic and long messages share one, and only decoding tells them apart.
enum class Sync { adsb, uplink };
enum class Kind { basic, long_, uplink };

constexpr int sync_bits = 36;
constexpr std::uint64_t adsb_sync_word = 0xEACDDA4E2;

/// Bit k of a sync word, in the order sent. The uplink's word is the complement of the other.
constexpr bool sync_bit(Sync sync, int k)
{
    return ((adsb_sync_word >> (sync_bits - 1 - k)) & 1) == (sync == Sync::adsb ? 1 : 0);
}

constexpr Sync sync_of(Kind kind) { return kind == Kind::uplink ? Sync::uplink : Sync::adsb; }
constexpr Kind longest(Sync sync) { return sync == Sync::uplink ? Kind::uplink : Kind::long_; }

constexpr int payload_bytes(Kind kind) { return kind == Kind::basic ? 18 : kind == Kind::long_ ? 34 : 432; }

/// A frame is what follows the sync word: payload and parity.
constexpr int frame_bytes(Kind kind) { return kind == Kind::basic ? 30 : kind == Kind::long_ ? 48 : 552; }

constexpr int burst_bits(Kind kind) { return sync_bits + 8 * frame_bytes(kind); }

struct Decoded {
    Kind kind;
    Bytes payload;
    int corrected;     ///< bytes repaired, over all blocks
    bool deep = false; ///< recovered by soft decisions
};

} // namespace gr::uat::phy
