// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::uat::phy
{

/// Tells whether a pipe carries a radio: it has come in real time while the receiver had time to spare.
/// A recording never leaves the receiver idle, or else gets ahead of the clock.
class Pacing
{
public:
    /// In `elapsed_s` came so much signal, and for `busy_s` of it the receiver was not waiting for more.
    void update(double signal_s, double elapsed_s, double busy_s)
    {
        d_lead_s += signal_s - elapsed_s * fastest_crystal;
        d_is_recorded |= d_lead_s > buffered_s;
        d_window = {d_window.signal_s + signal_s, d_window.elapsed_s + elapsed_s, d_window.busy_s + busy_s};
        if (d_window.elapsed_s < window_s)
            return;
        const bool in_real_time = std::abs(d_window.signal_s / d_window.elapsed_s - 1) < tolerance;
        d_was_paced |= in_real_time && d_window.busy_s < most_load * d_window.elapsed_s;
        d_window = {};
    }

    bool is_live() const { return d_was_paced && !d_is_recorded; }

private:
    /// A radio's buffers make a second's signal vary by a tenth, and leave a receiver idle for half of it.
    static constexpr double window_s = 1, tolerance = 0.1, most_load = 0.5;
    static constexpr double fastest_crystal = 1.001;
    static constexpr double buffered_s = 2; ///< more than a radio, its driver and a pipe can hold

    struct {
        double signal_s = 0, elapsed_s = 0, busy_s = 0;
    } d_window;
    double d_lead_s = 0;
    bool d_was_paced = false;
    bool d_is_recorded = false;
};

} // namespace gr::uat::phy
