// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "history.h"
#include "phy/demodulation/burst_decoder.h"

namespace gr::uat::phy
{

/// From a trigger that hard decisions have failed on to its message, by soft ones: detects the burst,
/// searches the code for a candidate, and accepts that only if the samples prove it.
std::optional<Decoding> decode_deeply(Job& job, Scanner& scanner, BurstDecoder::Workspace& workspace,
                                      const History& history);

} // namespace gr::uat::phy
