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

    /// Adds the burst to the samples, times a factor.
    void add_to(View x, float factor);

    /// Takes the burst out of the samples that it was fitted to.
    /// Returns whether so much was left above `channel_noise` that echoes had to be fitted too.
    bool subtract(View x, float channel_noise);

private:
    static constexpr int cell = Kernels::cell, longest_cells = burst_samples(Kind::uplink) / cell + 1;
    static constexpr int capacity = longest_cells * cell, echo_margin = 8;

    void trace(const PhasePath& path);
    void retune();
    void compare(View x);
    bool correct_carrier_and_index();
    void follow_gain();
    bool correct_timing();
    void subtract_echoes(View x);
    void blank_ramps(View x, float channel_noise) const;
    View signal() { return d_signal.view() + echo_margin; }

    Waveform d_waveform;
    double d_delay_variance = 0;
    bool d_shaped = false; ///< whether d_signal has been given its gain
    int d_samples = 0, d_cells = 0;
    Samples d_signal{capacity + 2 * echo_margin};
    Samples d_turned{capacity};          ///< the samples with the modulation taken off
    Samples d_gain{capacity};            ///< their slow part
    Samples d_cell_means{longest_cells}; ///< of d_turned
    std::vector<float> d_count = std::vector<float>(capacity), d_by_time = d_count, d_by_softness = d_count;
};

} // namespace gr::uat::phy
