// SPDX-License-Identifier: GPL-3.0-or-later
#include "excision.h"

namespace gr::uat::phy
{
namespace
{

constexpr int bins = Spectrum::bins, band_bins = Kernels::cell, band_count = bins / band_bins;

// Powers, in multiples of what is expected.
/// Noise gives one bin this much in one frame of some hundreds.
constexpr float peak_ratio = 9; // tuned on pager spurs crackle
/// A peak reaches on either side as far as the bins have this much.
constexpr float skirt_ratio = 2; // tuned on pager spurs pager_dme
/// A carrier has this much over the bands on either side of it. The ripple of a pair of pulses has less.
constexpr float carrier_ratio = 16;
/// Two neighbouring bands are a hump from this much on. Beside a known burst a mistake costs nothing.
constexpr float hump_ratio = 2.4f, outer_hump_ratio = 1.15f;
constexpr double channel_edge_hz = 520e3;

/// Random bits give the middle of the channel about this many times a burst's power.
constexpr float burst_density = 2.2f;
/// A burst's power may be this many times what its sync word showed, and that much of the noise more.
constexpr float tone_margin = 1.6f, tone_noise_margin = 0.5f;
/// A carrier that was there before the burst may have this many times its usual power.
constexpr float lasting_margin = 2.5f;

double hz_of(int bin) { return (bin - bins / 2) * Spectrum::bin_hz; }

struct Peak {
    int first, last; ///< the bin after it
    int top = 0;
};

class Excision
{
public:
    Excision(const Spectrum::Bins& powers, const NoiseSpectrum& noise, const Wanted& wanted,
             Spectrum::Bins& shares)
        : d_powers(powers), d_noise(noise), d_wanted(wanted), d_shares(shares),
          d_measured_level(level_of(powers, noise)),
          d_level(std::max(d_measured_level, burst_density * wanted.power))
    {
    }

    bool run()
    {
        if (!d_noise.flat()) {
            d_found = true;
            kernels().shares_of(d_noise.excess().data(), d_level, bins, d_shares.data());
        }
        take_peaks();
        take_humps();
        return d_found;
    }

private:
    float* shares()
    {
        if (!std::exchange(d_found, true))
            d_shares.fill(0);
        return d_shares.data();
    }

    bool exceeds(int bin, float ratio) const
    {
        return d_powers[bin] > ratio * (d_level + d_noise.excess()[bin]);
    }

    /// From the nearer of the wanted burst's two tones.
    double distance_hz(int bin) const
    {
        const double from_carrier = std::abs(hz_of(bin) - d_wanted.carrier_hz);
        return d_wanted.tone_power > 0 ? std::abs(from_carrier - d_wanted.deviation_hz) : INFINITY;
    }

    Peak peak_around(int bin) const
    {
        Peak peak = {bin, bin + 1};
        while (peak.first > 0 && exceeds(peak.first - 1, skirt_ratio))
            peak.first--;
        while (peak.last < bins && exceeds(peak.last, skirt_ratio))
            peak.last++;
        peak.top =
            int(std::max_element(&d_powers[peak.first], d_powers.data() + peak.last) - d_powers.data());
        return peak;
    }

    void take(const Peak& peak)
    {
        std::transform(&d_powers[peak.first], d_powers.data() + peak.last, shares() + peak.first,
                       [this](float power) { return 1 - d_level / power; });
    }

    void take_peaks()
    {
        std::vector<Peak> tones;
        for (int i = 0;
             (i += kernels().first_above(d_powers.data() + i, bins - i, peak_ratio * d_level)) < bins;) {
            if (!exceeds(i++, peak_ratio))
                continue;
            const Peak peak = peak_around(i - 1);
            distance_hz(peak.top) < tone_tolerance_hz ? tones.push_back(peak) : take(peak);
            i = peak.last;
        }

        // The likeliest tones are spared, as far as the burst's power goes. What it puts into them is missing
        // from the rest of its spectrum. But that tells against a tone only if the rest is the burst's, and
        // not noise.
        float allowance = tone_margin * d_wanted.tone_power;
        if (d_wanted.power > 0) {
            const float broadband = std::max(d_measured_level - d_noise.level(), 0.0f) / burst_density;
            allowance += tone_noise_margin * d_noise.level();
            allowance -= d_wanted.steady_noise ? broadband : 0;
        }
        std::stable_sort(tones.begin(), tones.end(), [this](const Peak& a, const Peak& b) {
            return distance_hz(a.top) < distance_hz(b.top);
        });
        for (const Peak& peak : tones) {
            const float power = kernels().sum(&d_powers[peak.first], peak.last - peak.first) / bins;
            if (power > allowance || (d_noise.has_carrier(peak.top) &&
                                      power < lasting_margin * d_noise.usual_power(peak.first, peak.last))) {
                take(peak);
                continue;
            }
            allowance -= power;
            if (d_found)
                std::fill(&d_shares[peak.first], d_shares.data() + peak.last, 0.0f);
        }
    }

    void take_humps()
    {
        Spectrum::Bins rest;
        if (d_found)
            for (int i = 0; i < bins; i++)
                rest[i] = d_powers[i] * (1 - d_shares[i]);
        const Bands bands = bands_of(d_found ? rest : d_powers);
        for (int b = 1; b < band_count; b++) {
            const float mean = (bands[b - 1] + bands[b]) / 2;
            const int middle = b * band_bins;
            if (mean <= (d_wanted.deviation_hz > 0 ? outer_hump_ratio : hump_ratio) * d_level ||
                distance_hz(middle) < tone_tolerance_hz + band_bins * Spectrum::bin_hz ||
                (mean <= hump_ratio * d_level &&
                 std::abs(hz_of(middle) - d_wanted.carrier_hz) < channel_edge_hz))
                continue;
            float* first = shares() + middle - band_bins / 2;
            std::transform(first, first + band_bins, first,
                           [&](float share) { return 1 - (1 - share) * d_level / mean; });
        }
    }

    const Spectrum::Bins& d_powers;
    const NoiseSpectrum& d_noise;
    const Wanted& d_wanted;
    Spectrum::Bins& d_shares;
    const float d_measured_level, d_level;
    bool d_found = false;
};

} // namespace

float level_of(const Spectrum::Bins& powers, const NoiseSpectrum& noise)
{
    Bands bands = bands_of(powers);
    for (int b = 0; b < band_count; b++) {
        // A band that is lower than usual must not come out as nothing.
        const float excess = noise.band_excess()[b];
        bands[b] = std::max(bands[b] - excess, bands[b] * noise.level() / (noise.level() + excess));
    }
    return broadband_level(bands);
}

bool find_interference(const Spectrum::Bins& powers, const NoiseSpectrum& noise, const Wanted& wanted,
                       Spectrum::Bins& shares)
{
    return Excision(powers, noise, wanted, shares).run();
}

bool find_carriers(const Spectrum::Bins& powers, Spectrum::Bins& shares)
{
    const Bands bands = bands_of(powers);
    const auto mean_of_three = [&](int first) {
        const auto band = [&](int b) { return bands[(b + band_count) % band_count]; };
        return (band(first) + band(first + 1) + band(first + 2)) / 3;
    };
    for (int b = 0; b < band_count; b++) {
        const float around = std::max({mean_of_three(b - 4), mean_of_three(b + 2), least_power});
        for (int i = b * band_bins; i < (b + 1) * band_bins; i++)
            shares[i] = powers[i] > carrier_ratio * around ? 1 - around / powers[i] : 0;
    }
    return true;
}

} // namespace gr::uat::phy
