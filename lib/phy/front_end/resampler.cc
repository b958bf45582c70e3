// SPDX-License-Identifier: GPL-3.0-or-later
#include "resampler.h"

#include "phy/dsp/low_pass.h"

namespace gr::uat::phy
{

namespace
{

/// Together these give the pass band and the 70 dB that the header states.
constexpr double octets_per_ratio = 2.1; ///< of taps, for each input sample that goes into an output sample
constexpr double kaiser_beta = 7;

/// Delays are rounded to 1/256 of an input sample. From this rate on, 1/64 is as fine, and the table stays
/// small.
constexpr double fine_rate = 5e6;
constexpr int fine_phase_bits = 8, coarse_phase_bits = 6;

} // namespace

Resampler::Resampler(double input_rate, int largest_input)
    : d_taps(8 * int(std::ceil(octets_per_ratio * input_rate / working_rate))),
      d_phase_bits(input_rate < fine_rate ? fine_phase_bits : coarse_phase_bits),
      d_step(std::llround(std::ldexp(input_rate / working_rate, 32))),
      d_position(std::uint64_t(1) << (31 - d_phase_bits)), // half a phase, so that the nearest is chosen
      d_input(largest_input + d_taps), d_held(d_taps / 2 - 1)
{
    const double cutoff = std::min(input_rate, working_rate) / 2 / input_rate;
    for (int phase = 0; phase < 1 << d_phase_bits; phase++)
        for (int j = 0; j < d_taps; j++)
            d_bank.push_back(low_pass_tap(j - d_held - std::ldexp(phase, -d_phase_bits), cutoff, d_taps / 2.0,
                                          kaiser_beta));
}

int Resampler::process(View in, int n, View out)
{
    copy(in, n, d_input.view() + d_held);
    d_held += n;
    const std::uint64_t limit = std::uint64_t(std::max(d_held - d_taps + 1, 0)) << 32;
    const int made = limit > d_position ? int((limit - d_position + d_step - 1) / d_step) : 0;
    kernels().resample(d_input.view(), d_bank.data(), d_phase_bits, d_taps, d_position, d_step, made, out);

    d_position += made * d_step;
    const int used = int(d_position >> 32);
    d_position -= std::uint64_t(used) << 32;
    d_held -= used;
    copy(d_input.view() + used, d_held, d_input.view());
    return made;
}

} // namespace gr::uat::phy
