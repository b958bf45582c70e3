// SPDX-License-Identifier: GPL-3.0-or-later
#include "noise_spectrum.h"

namespace gr::uat::phy
{
namespace
{

constexpr int bins = Spectrum::bins;

constexpr int memory_frames = 16; ///< which span an eighth of a second
/// Fewer frames than this do not tell a hump from chance.
constexpr int least_frames = 4;
/// A frame whose level is under the mean's by this ratio shows that the gain has fallen.
constexpr float fall = 1.7f;

// Powers, in multiples of the level.
/// A bin is learned as no more than this, so that a strong neighbour is soon forgotten once it has gone.
/// What is stronger stands out in every single frame.
constexpr float most_learned = 16;
/// A bin by itself stands out from this much on, and a band from that much.
constexpr float line_threshold = 3.5f, hump_threshold = 1.6f;
/// No single frame of noise gives a bin this much.
constexpr float carrier_threshold = 11;

} // namespace

void NoiseSpectrum::learn(const Spectrum::Bins& powers)
{
    const float level = broadband_level(bands_of(powers));
    if (level * fall < d_level)
        d_frames = 0;
    d_frames = std::min(d_frames + 1, memory_frames);
    const float weight = 1.0f / d_frames, most = most_learned * level;
    for (int i = 0; i < bins; i++) {
        d_mean[i] = (1 - weight) * d_mean[i] + weight * std::min(powers[i], most);
        d_usual[i] = (1 - weight) * d_usual[i] + weight * powers[i];
    }
    d_level = broadband_level(bands_of(d_mean));
    find_excess();
}

void NoiseSpectrum::guess(const Spectrum::Bins& powers)
{
    if (d_frames == 0)
        d_level = broadband_level(bands_of(powers));
}

void NoiseSpectrum::find_excess()
{
    const bool sure = d_frames >= least_frames;
    const float level = d_level, line = (sure ? line_threshold : carrier_threshold) * level;
    Spectrum::Bins without_lines;
    for (int i = 0; i < bins; i++) {
        const float mean = d_mean[i];
        without_lines[i] = mean > line ? level : mean;
        d_excess[i] = mean > line ? mean - level : 0;
    }
    const Bands bands = bands_of(without_lines);
    for (int b = 0; b < int(bands.size()); b++)
        if (sure && bands[b] > hump_threshold * level)
            for (int i = b * Kernels::cell; i < (b + 1) * Kernels::cell; i++)
                d_excess[i] = std::max(d_excess[i], bands[b] - level);
    d_band_excess = bands_of(d_excess);
    d_flat = kernels().sum(d_band_excess.data(), int(d_band_excess.size())) == 0;
}

bool NoiseSpectrum::has_carrier(int bin) const { return d_mean[bin] > carrier_threshold * d_level; }

int NoiseSpectrum::carriers() const
{
    constexpr int apart = 8; // bins that are nearer than this hold one carrier
    int count = 0;
    for (int i = 0, last = -apart; i < bins && !d_flat; i++)
        if (has_carrier(i))
            count += i - std::exchange(last, i) >= apart;
    return count;
}

std::optional<NoiseSpectrum::Carrier> NoiseSpectrum::carrier_between(double low_hz, double high_hz) const
{
    const auto at_hz = [this](double hz) {
        return d_usual.begin() + std::clamp(bins / 2 + int(hz / Spectrum::bin_hz), 1, bins - 2);
    };
    const int top = int(std::max_element(at_hz(low_hz), at_hz(high_hz)) - d_usual.begin());
    if (!has_carrier(top))
        return std::nullopt;
    int first = top, last = top + 1;
    while (first > 0 && d_excess[first - 1] > 0)
        first--;
    while (last < bins && d_excess[last] > 0)
        last++;
    const double bin = top + vertex(d_usual[top - 1], d_usual[top], d_usual[top + 1]);
    return Carrier{first, last, (bin - bins / 2) * Spectrum::bin_hz,
                   usual_power(first, last) - d_level * (last - first) / bins};
}

NoiseSpectrum NoiseSpectrum::without(const Carrier& carrier) const
{
    NoiseSpectrum rest = *this;
    for (int i = carrier.first; i < carrier.last; i++)
        rest.d_mean[i] = rest.d_usual[i] = d_level;
    rest.find_excess();
    return rest;
}

} // namespace gr::uat::phy
