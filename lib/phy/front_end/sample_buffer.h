// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/dsp/samples.h"

namespace gr::uat::phy
{

/// The latest stretch of a stream, in one piece, with the power of each cell. Some silence comes first, so
/// indices just below zero may be read.
class SampleBuffer
{
public:
    /// It can hold at least `span` samples.
    explicit SampleBuffer(int span)
        : d_capacity(2 * span), d_samples(d_capacity), d_powers(d_capacity / cell + 1)
    {
    }
    SampleBuffer(const SampleBuffer&) = default;

    /// Copies only the samples still in use, from a window of the same span.
    SampleBuffer& operator=(const SampleBuffer& other)
    {
        d_origin = d_begin = other.d_begin, d_end = other.d_end;
        d_samples.copy_from(other.d_samples, other.d_begin - other.d_origin, d_end - d_begin);
        std::copy_n(&other.d_powers[(d_begin - other.d_origin) / cell], (d_end - d_begin) / cell,
                    d_powers.data());
        return *this;
    }

    View operator[](SampleIndex index) { return d_samples.view() + (index - d_origin); }
    float* powers(SampleIndex index) { return &d_powers[(index - d_origin) / cell]; }
    SampleIndex end() const { return d_end; }

    void forget_before(SampleIndex index)
    {
        d_begin = std::max(d_begin, index - (index & (cell - 1))); // keeps the vectors aligned
    }

    /// Has write(View) append up to `most` samples, and return how many.
    template <typename Write>
    void append(int most, Write write)
    {
        if (d_end + most > d_origin + d_capacity) {
            copy((*this)[d_begin], d_end - d_begin, d_samples.view());
            std::copy_n(powers(d_begin), (d_end - d_begin) / cell, d_powers.data());
            d_origin = d_begin;
        }
        const SampleIndex from = d_end;
        d_end += write((*this)[d_end]);
        measure(from, d_end);
    }

    /// Brings up to date the powers of the whole cells that hold these samples.
    void measure(SampleIndex from, SampleIndex to)
    {
        from -= from & (cell - 1);
        kernels().cell_powers((*this)[from], int(std::min(to + cell - 1, d_end) - from) / cell, powers(from));
    }

private:
    static constexpr int cell = Kernels::cell, lead_in = 2048;

    int d_capacity;
    Samples d_samples;
    std::vector<float> d_powers;
    SampleIndex d_origin = -lead_in; ///< of the first element of d_samples
    SampleIndex d_begin = -lead_in, d_end = 0;
};

} // namespace gr::uat::phy
