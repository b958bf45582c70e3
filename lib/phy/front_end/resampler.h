// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/samples.h"

namespace gr::uat::phy
{

/// Brings any supported rate to the working rate, with no delay: output n lies at input n * ratio().
/// It is flat to 0.8 MHz, and 70 dB down from 1.3 MHz.
class Resampler
{
public:
    Resampler(double input_rate, int largest_input);

    /// Returns the number of samples written to `out`.
    int process(View in, int n, View out);

    double ratio() const { return std::ldexp(double(d_step), -32); }

private:
    int d_taps, d_phase_bits;
    std::uint64_t d_step;     ///< input samples for each output, in 32.32 fixed point
    std::uint64_t d_position; ///< of the next output's first tap, in d_input
    std::vector<float> d_bank;
    Samples d_input;
    int d_held;
};

} // namespace gr::uat::phy
