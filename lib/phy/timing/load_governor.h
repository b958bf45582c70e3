// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/work_budget.h"

#include <algorithm>

namespace gr::uat::phy
{

/// Chooses a live receiver's work limit: halves it when the receiver nears real time, and raises it slowly.
class LoadGovernor
{
public:
    /// So much signal took so long. Gives the limit for Receiver::set_work_limit().
    double update(double signal_s, double spent_s)
    {
        d_signal_s += signal_s;
        d_spent_s += spent_s;
        if (std::max(d_signal_s, d_spent_s) >= window_s) {
            const double load = d_spent_s / d_signal_s;
            d_limit = std::clamp(d_limit * (load > high_load  ? fall
                                            : load < low_load ? rise
                                                              : 1),
                                 WorkBudget::least_share, 1.0);
            d_signal_s = d_spent_s = 0;
        }
        return d_limit;
    }

private:
    static constexpr double window_s = 0.2;                   ///< outlasts a radio's buffer
    static constexpr double high_load = 0.75, low_load = 0.5; ///< of real time; between them the limit rests
    static constexpr double fall = 0.5,
                            rise = 1.25; ///< for each window: samples are lost if it falls too slowly

    double d_signal_s = 0;
    double d_spent_s = 0;
    double d_limit = 1;
};

} // namespace gr::uat::phy
