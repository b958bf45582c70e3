// SPDX-License-Identifier: GPL-3.0-or-later
#include "carrier_notch.h"

#include <array>

namespace gr::uat::phy
{
namespace
{

constexpr int bins = CarrierNotch::glance;
using Spectrum = std::array<float, bins>;

/// A carrier that stands this far above the median bin has about a tenth of the noise's power.
constexpr float prominence = 16;
constexpr float amplitude_gain = 0.16f, frequency_gain = 0.006f;

/// The power spectrum in a Hann window, by Stockham's FFT.
Spectrum spectrum(View x)
{
    static const auto roots = [] {
        std::array<Complex, bins> table;
        for (int i = 0; i < bins; i++)
            table[i] = std::polar(1.0, -2 * pi * i / bins);
        return table;
    }();
    std::array<Complex, bins> buffers[2];
    Complex *from = buffers[0].data(), *to = buffers[1].data();
    for (int i = 0; i < bins; i++)
        from[i] = at(x, i) * ((1 - roots[i].real()) / bins);
    for (int stride = 1; stride < bins; stride *= 2, std::swap(from, to))
        for (int i = 0; i < bins / 2; i += stride)
            for (int j = i; j < i + stride; j++) {
                to[i + j] = from[j] + from[j + bins / 2];
                to[i + j + stride] = (from[j] - from[j + bins / 2]) * roots[i];
            }
    Spectrum powers;
    std::transform(from, from + bins, powers.begin(), [](Complex z) { return std::norm(z); });
    return powers;
}

/// Corrects a frequency by how far the carrier turns between the halves of each piece.
double refine(double turns_per_sample, const std::vector<View>& pieces)
{
    constexpr int half = bins / 2;
    Scratch<bins> carrier;
    oscillate(0, turns_per_sample, bins, carrier);
    std::complex<double> turn = 0;
    for (const View x : pieces)
        turn += correlation(x + half, carrier + half, half) * std::conj(correlation(x, carrier, half));
    return std::remainder(turns_per_sample + std::arg(turn) / (2 * pi * half), 1);
}

} // namespace

std::optional<double> CarrierNotch::find(const std::vector<View>& pieces)
{
    Spectrum average = {}, least;
    least.fill(INFINITY);
    for (const View x : pieces) {
        const Spectrum powers = spectrum(x);
        for (int i = 0; i < bins; i++) {
            average[i] += powers[i] / pieces.size();
            least[i] = std::min(least[i], powers[i]);
        }
    }
    const auto peak = std::max_element(average.begin(), average.end()) - average.begin();
    const float height = average[peak];
    std::nth_element(average.begin(), average.begin() + bins / 2, average.end());
    if (height <= prominence * average[bins / 2] + least_power || least[peak] < height / 4)
        return std::nullopt;
    return refine(double(peak) / bins, pieces);
}

CarrierNotch::CarrierNotch(double turns_per_sample, View first) : d_turns_per_sample(turns_per_sample)
{
    Scratch<glance> carrier;
    oscillate(0, turns_per_sample, glance, carrier);
    d_amplitude = correlation(first, carrier, glance);
}

void CarrierNotch::remove(View x, int n)
{
    Scratch<step> carrier;
    d_mean_power = 0;
    for (int i = 0; i < n; i += step) {
        oscillate(d_turns, d_turns_per_sample, step, carrier);
        add_scaled(carrier, -d_amplitude, step, x + i);
        d_turns += step * d_turns_per_sample;
        d_turns -= std::floor(d_turns);

        const Complex error = correlation(x + i, carrier, step);
        const float own = std::norm(d_amplitude);
        // A burst much stronger than the carrier must not pull the notch: least of all zero fill on its
        // frequency.
        const float lead = (error * std::conj(d_amplitude)).imag() / (own + power(x + i, step) + least_power);
        const float trust = own / (own + std::norm(error) / 4 + least_power);
        d_turns_per_sample += frequency_gain * lead / (2 * pi * step);
        d_amplitude += amplitude_gain * trust * trust * error;
        d_mean_power += own * step / n;
    }
}

} // namespace gr::uat::phy
