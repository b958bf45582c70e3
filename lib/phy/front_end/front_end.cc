// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"

#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace gr::uat::phy
{
namespace
{

constexpr int piece = 256; ///< samples that are tuned, or examined for DC, at a time
/// Of a piece's power. It bounds the weight of a piece that is nearly all DC.
constexpr float least_spread = 1e-3f;
constexpr double forgotten_weight = 1e-30; ///< after a long silence
constexpr double dc_memory = 0.95;         ///< for each block, so the estimate spans 20 ms
/// From 978 MHz to the nearer edge of the band. Any nearer, and one of the two tones is lost.
constexpr double least_margin_hz = 300e3;
/// A rate this near the working rate is used as it is: its error is far less than a crystal's.
constexpr double rate_tolerance = 2e-6;

} // namespace

void check(const InputSettings& settings)
{
    std::ostringstream text;
    text << std::setprecision(10);
    const double widest = settings.sample_rate / 2 - least_margin_hz;
    if (!(settings.sample_rate >= min_input_rate && settings.sample_rate <= max_sample_rate))
        text << "the sample rate must be from 1024000 to 20000000 a second, not " << settings.sample_rate;
    else if (!(std::abs(settings.channel_offset_hz) <= widest))
        text << "at this sample rate, 978 MHz must lie within " << widest << " Hz of the centre, not "
             << settings.channel_offset_hz << " Hz from it";
    else if (settings.antennas != 1 && settings.antennas != 2)
        text << "the number of antennas must be 1 or 2, not " << settings.antennas;
    else
        return;
    throw std::invalid_argument(text.str());
}

FrontEnd::FrontEnd(const InputSettings& settings)
    : d_sample_rate(settings.sample_rate), d_format(settings.format),
      d_gathered(block * bytes_per_sample(d_format))
{
    check(settings);
    set_channel_offset(settings.channel_offset_hz);
    if (std::abs(settings.sample_rate / working_rate - 1) > rate_tolerance)
        d_resampler.emplace(settings.sample_rate, block);
}

void FrontEnd::set_channel_offset(double hz)
{
    check({d_sample_rate, d_format, hz});
    d_turns_per_sample = hz / d_sample_rate;
}

std::size_t FrontEnd::take(const void* input, std::size_t count)
{
    const int n = int(std::min<std::size_t>(count, block - d_filled)), size = bytes_per_sample(d_format);
    if (n == block)
        d_whole = input;
    else
        std::copy_n(static_cast<const char*>(input), n * size, &d_gathered[d_filled * size]);
    d_filled += n;
    return n;
}

int FrontEnd::process(View out, Statistics& statistics)
{
    const View samples = d_resampler ? d_block.view() : out;
    convert(samples, statistics);
    if (d_turns_per_sample != 0)
        tune(samples);
    return d_resampler ? d_resampler->process(samples, block, out) : block;
}

void FrontEnd::convert(View out, Statistics& statistics)
{
    const void* input = d_whole ? std::exchange(d_whole, nullptr) : d_gathered.data();
    estimate_dc(input);
    const Damage damage = kernels().convert(d_format, input, d_filled, {d_dc.real(), d_dc.imag()}, out);
    statistics.clipped_samples += damage.clipped;
    statistics.invalid_samples += damage.invalid;
    clear(out + d_filled, block - d_filled);
    d_filled = 0;
}

/// Quiet pieces count for more, so that a strong burst does not drag the estimate.
void FrontEnd::estimate_dc(const void* input)
{
    const int stride = d_dc_weight == 0 ? piece : block; // DC changes slowly
    d_dc_sum *= dc_memory;
    d_dc_weight *= dc_memory;
    for (int i = 0; i + piece <= d_filled; i += stride) {
        Scratch<piece> x;
        kernels().convert(d_format, static_cast<const char*>(input) + i * bytes_per_sample(d_format), piece,
                          {}, x);
        const Complex centre = mean(x, piece);
        const float total = power(x, piece), spread = total - std::norm(centre);
        if (total == 0) // a gap or invalid samples, which say nothing of the radio
            continue;
        const double weight = 1 / (std::max(spread, least_spread * total) + least_power);
        d_dc_sum += weight * std::complex<double>(centre);
        d_dc_weight += weight;
    }
    const Complex dc = d_dc_weight > forgotten_weight ? Complex(d_dc_sum / d_dc_weight) : 0;
    d_dc = std::norm(dc) > least_power ? dc : 0;
}

void FrontEnd::tune(View x)
{
    Scratch<piece> oscillator;
    for (int i = 0; i < block; i += piece) {
        oscillate(d_turns, d_turns_per_sample, piece, oscillator);
        kernels().derotate(x + i, oscillator, piece, x + i);
        d_turns = std::remainder(d_turns + piece * d_turns_per_sample, 1);
    }
}

} // namespace gr::uat::phy
