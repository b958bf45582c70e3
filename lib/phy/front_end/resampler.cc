// SPDX-License-Identifier: GPL-3.0-or-later
#include "resampler.h"

#include "phy/dsp/low_pass.h"

namespace gr::uat::phy
{

Resampler::Resampler(double input_rate, int largest_input)
    : d_taps(8 * int(std::ceil(2.1 * input_rate / working_rate))), d_phase_bits(input_rate < 5e6 ? 8 : 6),
      d_step(std::llround(std::ldexp(input_rate / working_rate, 32))),
      d_position(std::uint64_t(1) << (31 - d_phase_bits)), // half a phase, so that the nearest is chosen
      d_input(largest_input + d_taps), d_held(d_taps / 2 - 1)
{
    const double cutoff = std::min(input_rate, working_rate) / 2 / input_rate;
    for (int phase = 0; phase < 1 << d_phase_bits; phase++)
        for (int j = 0; j < d_taps; j++)
            d_bank.push_back(
                low_pass_tap(j - d_held - std::ldexp(phase, -d_phase_bits), cutoff, d_taps / 2.0, 7));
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
