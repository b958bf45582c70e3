// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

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
            d_limit = std::clamp(d_limit * (load > high_load ? 0.5 : load < low_load ? 1.25 : 1), 0.02, 1.0);
            d_signal_s = d_spent_s = 0;
        }
        return d_limit;
    }

private:
    static constexpr double window_s = 0.2;
    static constexpr double high_load = 0.75;
    static constexpr double low_load = 0.5;

    double d_signal_s = 0;
    double d_spent_s = 0;
    double d_limit = 1;
};

} // namespace gr::uat::phy
