// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/samples.h"
#include "phy/link/reception.h"

namespace gr::uat::phy
{

/// Bursts are decoded strongest first, and an echo may decode too. This gives each out once, in time order.
class Outbox
{
public:
    /// `ratio` is the number of input samples for each working sample.
    explicit Outbox(double ratio) : d_ratio(ratio) {}

    /// Returns false, and keeps nothing, if the burst is known.
    bool add(Reception reception);

    /// Appends to `out` what began before this sample. Nothing earlier may be added afterwards.
    void release(SampleIndex before, std::vector<Reception>& out);

    /// Notes a burst that is given out ahead of its turn, so that release() leaves it out.
    /// Returns false if it was noted before.
    bool preempt(const Reception& reception);

private:
    double start_of(const Reception& r) const { return r.measurement.position / d_ratio; }
    bool among(const std::vector<Reception>& receptions, const Reception& reception) const;

    double d_ratio;
    std::vector<Reception> d_held;
    std::vector<Reception> d_given, d_early; ///< for as long as they might come again
};

} // namespace gr::uat::phy
