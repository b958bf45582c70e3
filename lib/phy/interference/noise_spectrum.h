// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/spectrum.h"

namespace gr::uat::phy
{

/// The lasting part of the noise's spectrum: a flat level, and the humps and carriers that stand over it.
/// It is learned from the gaps between bursts, for an uplink's zero fill is a steady tone too.
class NoiseSpectrum
{
public:
    /// Takes the powers of a frame in which nothing is being sent.
    void learn(const Spectrum::Bins& powers);
    /// Takes only the level, from a frame that may hold a burst, unless something better is known.
    void guess(const Spectrum::Bins& powers);

    /// The power per sample of white noise with the channel's density. Next to nothing until it has learned.
    float level() const { return d_level; }

    bool flat() const { return d_flat; }
    /// What each bin has over the level, or zero where that is slight. Strong carriers are understated.
    const Spectrum::Bins& excess() const { return d_excess; }
    const Bands& band_excess() const { return d_band_excess; }
    /// Whether a bin holds a carrier in nearly every frame.
    bool has_carrier(int bin) const;
    /// The power per sample that these bins have in the mean, not understated.
    float usual_power(int first, int last) const
    {
        return kernels().sum(&d_usual[first], last - first) / Spectrum::bins;
    }
    int carriers() const;

    struct Carrier {
        int first, last; ///< its bins, and the one after them
        double hz;
        float power; ///< per sample
    };
    /// The strongest that peaks between two frequencies.
    std::optional<Carrier> carrier_between(double low_hz, double high_hz) const;
    /// The spectrum of samples from which that carrier has been subtracted.
    NoiseSpectrum without(const Carrier& carrier) const;

private:
    void find_excess();

    Spectrum::Bins d_mean = {}, d_usual = {}, d_excess = {};
    Bands d_band_excess = {};
    int d_frames = 0;
    float d_level = least_power;
    bool d_flat = true;
};

} // namespace gr::uat::phy
