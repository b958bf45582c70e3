// SPDX-License-Identifier: GPL-3.0-or-later
// Demodulation for the chain of blocks, in which no decoder says whether a frame is right.
#pragma once

#include "phy/link/reception.h"
#include <optional>

namespace gr::uat::phy
{

struct Demodulated {
    Bytes frame;             ///< 48 or 552 bytes, in the order sent
    Measurement measurement; ///< its position counts the burst's samples
};

/// The one best frame for Burst::samples, when no decoder can ask for another; or nothing if no signal
/// follows the sync word. Throws std::invalid_argument unless there are Burst::length(sync) samples.
std::optional<Demodulated> demodulate(Sync sync, const std::vector<std::complex<float>>& samples);

} // namespace gr::uat::phy
