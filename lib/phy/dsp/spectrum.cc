// SPDX-License-Identifier: GPL-3.0-or-later
#include "spectrum.h"

namespace gr::uat::phy
{
namespace
{

constexpr int bins = Spectrum::bins;

/// A burst's spectrum is flat over this many bands around the centre, which span 780 kHz.
constexpr int channel_bands = 24;
/// Interference may fill all but this many of them.
constexpr int clear_bands = 8;
/// A band stands out if it has this many times the power of the loudest clear one. Noise hardly ever does.
constexpr float prominence = 2.6f;

struct Tables {
    Twiddles twiddles;
    alignas(32) float window[bins], inverse_window[bins];

    Tables()
    {
        for (int pass = 0, run = 1; pass < Twiddles::passes; pass++, run *= 4)
            for (int k = 0; k < 3; k++)
                for (int i = 0; i < bins / 4; i++) {
                    const double angle = -2 * pi * (k + 1) * (i - i % run) / bins;
                    twiddles.re[pass][k][i] = float(std::cos(angle));
                    twiddles.im[pass][k][i] = float(std::sin(angle));
                }
        // The window of the Vorbis codec: it is broad at the top, and its skirts fall by 18 dB an octave.
        // Its alternating sign puts the channel's centre in the middle bin.
        for (int i = 0; i < bins; i++) {
            const double sine = std::sin(pi * (i + 0.5) / bins);
            window[i] = float((i % 2 ? -1 : 1) * std::sin(pi / 2 * sine * sine) / std::sqrt(bins));
            inverse_window[i] = 1 / (bins * window[i]);
        }
    }
};

const Tables& tables()
{
    static const Tables all;
    return all;
}

View swapped(View x) { return {x.im, x.re}; }

} // namespace

void Spectrum::analyse(View x)
{
    const Kernels& k = kernels();
    k.weigh(x, tables().window, bins, d_work);
    k.transform(d_work, d_bins, tables().twiddles);
    constexpr float scale = 2;        // the window passes half of the power
    set(d_bins, bins, at(d_bins, 0)); // the spectrum wraps around
    k.smooth_powers(d_bins + 1, bins - 1, scale, &d_powers[1]);
    d_powers[0] = scale / 4 * (power_at(d_bins, bins - 1) + 2 * power_at(d_bins, 0) + power_at(d_bins, 1));
}

void Spectrum::subtract(const Bins& shares, View x, int n)
{
    const Kernels& k = kernels();
    k.weigh(d_bins, shares.data(), bins, d_work);
    k.transform(swapped(d_work), swapped(d_bins), tables().twiddles);
    const int first = (bins - n) / 2;
    k.subtract_weighed(d_bins + first, tables().inverse_window + first, n, x);
}

Bands bands_of(const Spectrum::Bins& powers)
{
    Bands bands;
    kernels().cell_means(powers.data(), int(bands.size()), bands.data());
    return bands;
}

float channel_mean(const Spectrum::Bins& values)
{
    constexpr int n = channel_bands * Kernels::cell;
    return kernels().sum(&values[(bins - n) / 2], n) / n;
}

float broadband_level(const Bands& bands)
{
    const float* channel = &bands[(bands.size() - channel_bands) / 2];
    const float limit = prominence * kernels().ranked(channel, channel_bands, clear_bands - 1);
    float total = 0, count = 0;
    for (int i = 0; i < channel_bands; i++) {
        total += channel[i] <= limit ? channel[i] : 0;
        count += channel[i] <= limit;
    }
    return std::max(total / count, least_power);
}

} // namespace gr::uat::phy
