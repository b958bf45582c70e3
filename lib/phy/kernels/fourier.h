// SPDX-License-Identifier: GPL-3.0-or-later
// The Fourier transform of 1,024 samples: Stockham's FFT in five passes of radix 4.
#pragma once

#include "simd.h"

namespace gr::uat::phy
{
namespace
{

constexpr int quarter_size = Twiddles::size / 4;

/// Takes `run` elements from a, then as many from b, and so on: from their lower or their upper halves.
template <int run, int upper, int... lane>
inline Floats interleave(Floats a, Floats b, std::integer_sequence<int, lane...>)
{
    return __builtin_shufflevector(
        a, b, (upper * lanes / 2 + lane / (2 * run) * run + lane % run + lane / run % 2 * lanes)...);
}

/// Stores the four outputs of the butterflies from i on. They take turns, `run` elements at a time.
template <int run>
inline void scatter(float* out, int i, Floats a, Floats b, Floats c, Floats d)
{
    if constexpr (run >= lanes) {
        float* first = out + 4 * i - 3 * (i % run);
        store(first, a), store(first + run, b), store(first + 2 * run, c), store(first + 3 * run, d);
    } else {
        constexpr auto all = std::make_integer_sequence<int, lanes>();
        const Floats ac[] = {interleave<run, 0>(a, c, all), interleave<run, 1>(a, c, all)};
        const Floats bd[] = {interleave<run, 0>(b, d, all), interleave<run, 1>(b, d, all)};
        for (int half = 0; half < 2; half++) {
            store(out + 4 * i + 2 * half * lanes, interleave<run, 0>(ac[half], bd[half], all));
            store(out + 4 * i + (2 * half + 1) * lanes, interleave<run, 1>(ac[half], bd[half], all));
        }
    }
}

template <int pass>
void butterflies(View in, View out, const Twiddles& twiddles)
{
    for (int i = 0; i < quarter_size; i += lanes) {
        Floats re[4], im[4];
        for (int k = 0; k < 4; k++)
            re[k] = load(in.re + i + k * quarter_size), im[k] = load(in.im + i + k * quarter_size);
        const Floats even_re = re[0] + re[2], even_im = im[0] + im[2];
        const Floats odd_re = re[1] + re[3], odd_im = im[1] + im[3];
        const Floats step_re = re[0] - re[2], step_im = im[0] - im[2];
        const Floats turned_re = im[1] - im[3], turned_im = re[3] - re[1];
        re[0] = even_re + odd_re, im[0] = even_im + odd_im;
        re[1] = step_re + turned_re, im[1] = step_im + turned_im;
        re[2] = even_re - odd_re, im[2] = even_im - odd_im;
        re[3] = step_re - turned_re, im[3] = step_im - turned_im;
        if constexpr (pass < Twiddles::passes)
            for (int k = 1; k < 4; k++) {
                const Floats c = load(twiddles.re[pass][k - 1] + i), s = load(twiddles.im[pass][k - 1] + i);
                const Floats product = re[k] * c - im[k] * s;
                im[k] = re[k] * s + im[k] * c, re[k] = product;
            }
        scatter<1 << 2 * pass>(out.re, i, re[0], re[1], re[2], re[3]);
        scatter<1 << 2 * pass>(out.im, i, im[0], im[1], im[2], im[3]);
    }
}

void transform(View in, View out, const Twiddles& twiddles)
{
    butterflies<0>(in, out, twiddles);
    butterflies<1>(out, in, twiddles);
    butterflies<2>(in, out, twiddles);
    butterflies<3>(out, in, twiddles);
    butterflies<4>(in, out, twiddles);
}

} // namespace
} // namespace gr::uat::phy
