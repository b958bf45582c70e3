// SPDX-License-Identifier: GPL-3.0-or-later
// From a burst's samples to its bytes.
#pragma once

#include "phy/dsp/work_budget.h"
#include "sequence_detector.h"

namespace gr::uat::phy
{

/// Offers one frame after another for the same burst, cheapest first, until the decoder accepts one.
class Demodulator
{
public:
    /// The sync word is near x[0], and `guess` has its delay, carrier and index. `pulsed` says
    /// that the channel is full of pulses.
    Demodulator(View x, Sync sync, const Waveform& guess, float channel_noise, bool pulsed = false);

    /// The next frame, in the order sent, or nothing if all ways have been tried.
    std::optional<Bytes> next(WorkBudget& budget);

    /// Whether next() would slice, which costs little.
    bool slicing() const { return d_may_slice; }
    void skip_slicer() { d_may_slice = false; }

    /// Whether next() would run the sequence detector once more.
    bool retrying() const { return d_passes > 0 && d_passes < d_plan.size(); }

    /// The best estimate so far.
    const Waveform& waveform() const { return d_waveform; }

private:
    View d_x;
    Sync d_sync;
    Waveform d_waveform;
    bool d_may_slice;
    std::vector<const Tracking*> d_plan;
    std::size_t d_passes = 0;
};

/// The frame that the signs of the phase changes give, from x[0] to x[1], x[2] to x[3] and so on. It assumes
/// nothing of the waveform, and so is the last resort for a strong burst that fits no model.
Bytes discriminate(View x, Sync sync);

struct Demodulated {
    Bytes frame;             ///< 48 or 552 bytes, in the order sent
    Measurement measurement; ///< its position counts the burst's samples
};

/// The one best frame for Burst::samples, when no decoder can ask for another; or nothing if no signal
/// follows the sync word. Throws std::invalid_argument unless there are Burst::length(sync) samples.
std::optional<Demodulated> demodulate(Sync sync, const std::vector<std::complex<float>>& samples);

} // namespace gr::uat::phy
