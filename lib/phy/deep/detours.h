// SPDX-License-Identifier: GPL-3.0-or-later
// The ways in which the sequence detector may have gone wrong.
#pragma once

#include "phy/demodulation/sequence_detector.h"

namespace gr::uat::phy
{

/// A path that leaves the best one and joins it again. Most swap two neighbouring bits.
struct Detour {
    static constexpr int longest = 64;

    int last;            ///< the last bit in which it differs, counted from the start of the frame
    std::uint64_t flips; ///< the bits in which it differs, with that one lowest
    float cost;          ///< how much less likely it is, in nats
};

/// The cheapest detours, in that order: so many, unless the rest are too dear to be worth a look.
std::vector<Detour> find_detours(const SoftDecisions& soft, int frame_bits, int count);

/// What those detours change in one of so many interleaved blocks, in the block's own bits.
std::vector<Detour> within_block(const std::vector<Detour>& detours, int block, int blocks, int block_bytes);

} // namespace gr::uat::phy
