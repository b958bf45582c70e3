// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/waveform.h"

namespace gr::uat::phy
{

/// A Kalman filter of the delay, its drift and the pulse's softness.
class TimingLoop
{
public:
    explicit TimingLoop(double delay_variance) : d_dd(delay_variance) {}

    /// `excess` is how much later than expected the samples around `bit` were, with this inverse variance.
    void correct_delay(Waveform& w, double bit, double excess, double information)
    {
        const double lever = 2 * bit, by_delay = d_dd + lever * d_ds, by_stretch = d_ds + lever * d_ss;
        const double weight = information / (1 + information * (by_delay + lever * by_stretch));
        w.delay += by_delay * weight * excess;
        w.stretch += by_stretch * weight * excess;
        d_dd -= by_delay * by_delay * weight;
        d_ds -= by_delay * by_stretch * weight;
        d_ss -= by_stretch * by_stretch * weight;
    }

    void correct_softness(Waveform& w, double excess, double information)
    {
        d_softness_information += information;
        w.softness += excess * information / d_softness_information;
    }

private:
    double d_dd, d_ds = 0, d_ss = Waveform::stretch_deviation * Waveform::stretch_deviation;
    double d_softness_information = 2 / (Waveform::softness_deviation * Waveform::softness_deviation);
};

} // namespace gr::uat::phy
