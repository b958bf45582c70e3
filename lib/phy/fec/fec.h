// SPDX-License-Identifier: GPL-3.0-or-later
// Error correction of whole frames: the three Reed-Solomon codes and the uplink's interleaver.
#pragma once

#include "phy/link/link.h"
#include "reed_solomon.h"

#include <optional>

namespace gr::uat::phy
{

constexpr int uplink_blocks = 6;
constexpr int blocks_of(Kind kind) { return kind == Kind::uplink ? uplink_blocks : 1; }

/// The code of one block.
const ReedSolomon& code_of(Kind kind);

/// The kind that has this length. Both throw std::invalid_argument if none has.
Kind kind_of_payload(std::size_t bytes);
Kind kind_of_frame(std::size_t bytes);

/// Adds parity to 18, 34 or 432 bytes. An uplink becomes six blocks of 92 bytes, one after another.
/// Throws std::invalid_argument for any other length.
Bytes encode(const Bytes& payload);

/// The reception rule of Doc 9861 Part I, 4.1 and 4.2, for 30, 48 or 552 de-interleaved bytes.
/// An all-zero payload is refused too: any steady tone below the carrier would decode to it.
/// Throws std::invalid_argument for any other length.
std::optional<Decoded> decode(const Bytes& frame);

/// How many blocks of a de-interleaved uplink can be mended.
int good_blocks(const Bytes& frame);

/// Cuts 48 bytes that have not been decoded down to 30, if they begin as a basic message does.
Bytes as_sent(Bytes frame);

/// From block order to the order on the air and back. ADS-B frames pass unchanged.
Bytes interleave(const Bytes& frame);
Bytes deinterleave(const Bytes& frame);

} // namespace gr::uat::phy
