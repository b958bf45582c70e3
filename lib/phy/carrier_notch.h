// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <optional>

namespace gr::uat::phy
{

/// Follows one steady carrier and subtracts it. The notch is about 3 kHz wide.
class CarrierNotch
{
public:
    static constexpr int step = 32;    ///< samples between updates
    static constexpr int glance = 256; ///< samples in each piece that find() looks at

    /// The strongest carrier, in turns per sample, that all the pieces hold. They should be quiet ones,
    /// because the zero fill of an uplink is a steady tone too.
    static std::optional<double> find(const std::vector<View>& pieces);

    /// `first` shows the samples that remove() will be given next.
    CarrierNotch(double turns_per_sample, View first);

    /// Takes the samples that follow those of the last call. n is a multiple of `step`.
    void remove(View x, int n);

    double turns_per_sample() const { return d_turns_per_sample; }

    /// Whether the carrier stood out in the samples of the last call.
    bool alive(float noise) const { return d_mean_power > 0.04f * noise; }

private:
    double d_turns = 0, d_turns_per_sample;
    Complex d_amplitude;
    float d_mean_power = 0;
};

} // namespace gr::uat::phy
