// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform.h"

namespace gr::uat::phy
{

/// A burst rebuilt from its known bits and fitted to the samples. All of its bits then time it, and it can be
/// subtracted to bare what lay under it. One object serves burst after burst, to reuse its memory.
class Replica
{
public:
    /// The burst begins near x[0].
    void fit(View x, const PhasePath& path, const Waveform& start);

    /// Its gain has the burst's mean amplitude, and no phase.
    const Waveform& waveform() const { return d_waveform; }
    double delay_variance() const { return d_delay_variance; }

    /// The burst as it was received, between margins of silence.
    View samples();
    int size() const { return d_samples; }
    static constexpr int margin = 8;

    /// Adds it to some samples, times a factor.
    void add_to(View x, float factor) { add_scaled(samples(), factor, d_samples, x); }

private:
    static constexpr int cell = Kernels::cell, longest_cells = burst_samples(Kind::uplink) / cell + 1;
    static constexpr int capacity = longest_cells * cell;

    void trace(const PhasePath& path);
    void retune();
    void compare(View x);
    bool correct_carrier_and_index();
    void follow_gain();
    bool correct_timing();
    View signal() { return d_signal.view() + margin; }

    Waveform d_waveform;
    double d_delay_variance = 0;
    bool d_shaped = false; ///< whether d_signal has been given its gain
    int d_samples = 0, d_cells = 0;
    Samples d_signal{capacity + 2 * margin};
    Samples d_turned{capacity};          ///< the samples with the modulation taken off
    Samples d_gain{capacity};            ///< their slow part
    Samples d_cell_means{longest_cells}; ///< of d_turned
    std::vector<float> d_count = std::vector<float>(capacity), d_by_time = d_count, d_by_shape = d_count;
};

} // namespace gr::uat::phy
