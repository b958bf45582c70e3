// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/demodulation/burst_decoder.h"

namespace gr::uat::phy
{

/// Rebuilds a decoded burst, and measures it by all of its bits. Then, if asked to, subtracts it from the
/// antenna's samples, to bare what lay under it. The position counts working samples from the trigger.
Measurement measure_and_cancel(const Decoding& decoding, const Trigger& trigger, Antenna& antenna,
                               bool cancel, Replica& replica, WorkBudget& budget);

/// The same on each antenna. Returns what the one that heard the burst best made of it.
Reception measure_and_cancel(const Decoding& decoding, const Job& job, std::vector<Antenna>& antennas,
                             bool cancel, Replica& replica, WorkBudget& budget);

} // namespace gr::uat::phy
