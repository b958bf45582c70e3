// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// A Kalman filter of the delay, its drift and the pulse's shape.
class TimingLoop
{
public:
    explicit TimingLoop(double delay_variance) : d_dd(delay_variance) {}

    /// `excess` is how much later than expected the samples around `bit` were, with this inverse variance.
    void correct_delay(Waveform& w, double bit, double excess, double information)
    {
        const double lever = 2 * bit, by_delay = d_dd + lever * d_ds, by_clock_error = d_ds + lever * d_ss;
        const double weight = information / (1 + information * (by_delay + lever * by_clock_error));
        w.delay += by_delay * weight * excess;
        w.clock_error += by_clock_error * weight * excess;
        d_dd -= by_delay * by_delay * weight;
        d_ds -= by_delay * by_clock_error * weight;
        d_ss -= by_clock_error * by_clock_error * weight;
    }

    void correct_shape(Waveform& w, double excess, double information)
    {
        d_shape_information += information;
        w.shape += excess * information / d_shape_information;
    }

private:
    double d_dd, d_ds = 0, d_ss = Waveform::clock_error_deviation * Waveform::clock_error_deviation;
    double d_shape_information = 2 / (Waveform::shape_deviation * Waveform::shape_deviation);
};

} // namespace gr::uat::phy
