// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/link/reception.h"
#include "resampler.h"

namespace gr::uat::phy
{

/// Lower than a transmitter's, because part of the channel is enough to receive with.
constexpr double min_input_rate = 1.024e6;

/// Throws std::invalid_argument, naming the valid range, unless the settings are in it.
void check(const InputSettings& settings);

/// Turns one antenna's raw samples into working samples: converts, removes DC, tunes and resamples.
/// It works on whole blocks, so that its output does not depend on how the input was cut.
class FrontEnd
{
public:
    static constexpr int block = 2048;
    static constexpr int largest_output = 2 * block + block / 16;
    static_assert(largest_output > block * working_rate / min_input_rate + 1);

    /// Throws std::invalid_argument, naming the valid range.
    explicit FrontEnd(const InputSettings& settings);

    /// From the next block on. Throws as the constructor does.
    void set_channel_offset(double hz);

    /// Takes samples until the block is full, and returns how many. A whole block is not copied, so if this
    /// makes it full, process() must be called before the input goes away.
    std::size_t take(const void* input, std::size_t count);
    bool full() const { return d_filled == block; }

    /// Empties the block, filled up with silence if need be. Returns the number of samples written.
    int process(View out, Statistics& statistics);

    /// Input samples for each working sample.
    double ratio() const { return d_resampler ? d_resampler->ratio() : 1; }

private:
    void convert(View out, Statistics& statistics);
    void estimate_dc(const void* input);
    void tune(View x);

    double d_sample_rate;
    SampleFormat d_format;
    std::vector<char> d_gathered;
    const void* d_whole = nullptr; ///< a block that came in one piece
    Samples d_block{block};
    int d_filled = 0;
    Complex d_dc = 0;
    std::complex<double> d_dc_sum = 0;
    double d_dc_weight = 0;
    double d_turns = 0, d_turns_per_sample = 0;
    std::optional<Resampler> d_resampler;
};

} // namespace gr::uat::phy
