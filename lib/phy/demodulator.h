// SPDX-License-Identifier: GPL-3.0-or-later
// From a burst's samples to its bytes.
#pragma once

#include "sequence_detector.h"
#include "work_budget.h"

namespace gr::uat::phy
{

/// Offers one frame after another for the same burst, cheapest first, until the decoder accepts one.
class Demodulator
{
public:
    /// The sync word is near x[0], and `guess` has its delay and carrier.
    Demodulator(View x, Sync sync, const Waveform& guess);

    /// The next frame, in the order sent, or nothing if all ways have been tried.
    std::optional<Bytes> next(WorkBudget& budget);

    /// Whether next() would go over the same ground again, more carefully.
    bool retrying() const { return d_stage > Stage::first_pass && d_stage != Stage::done; }

    /// The best estimate so far.
    const Waveform& waveform() const { return d_waveform; }

private:
    enum class Stage { slicer, first_pass, refined, nominal, agile, done };

    View d_x;
    Sync d_sync;
    Waveform d_waveform;
    Stage d_stage;
};

struct Demodulated {
    Bytes frame;             ///< 48 or 552 bytes, in the order sent
    Measurement measurement; ///< its position counts the burst's samples
};

/// The one best frame for Burst::samples, when no decoder can ask for another; or nothing if no signal
/// follows the sync word. Throws std::invalid_argument unless there are Burst::length(sync) samples.
std::optional<Demodulated> demodulate(Sync sync, const std::vector<std::complex<float>>& samples);

} // namespace gr::uat::phy
