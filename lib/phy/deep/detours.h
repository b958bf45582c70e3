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

/// How sure the detector was, in nats, of the first bit that the parity could not make up for, were it spent
/// on the most doubtful.
float find_reach(const SoftDecisions& soft, int frame_bits, int parity_bits);

/// So many of the cheapest detours, in that order, and then the rest of the direct ones, which lost to the
/// best path itself. The countless ways through a pulse would crowd those out. None is too dear for a look.
std::vector<Detour> find_detours(const SoftDecisions& soft, int frame_bits, int count);

/// What those detours change in one of so many interleaved blocks, in the block's own bits.
std::vector<Detour> within_block(const std::vector<Detour>& detours, int block, int blocks, int block_bytes);

} // namespace gr::uat::phy
