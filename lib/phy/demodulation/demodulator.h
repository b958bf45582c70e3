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
    Demodulator(View x, Sync sync, const Waveform& guess, float noise_floor, bool pulsed = false);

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

} // namespace gr::uat::phy
