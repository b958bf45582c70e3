// SPDX-License-Identifier: GPL-3.0-or-later
// Kernels that convert, multiply, add and filter arrays.
#pragma once

#include "simd.h"

namespace gr::uat::phy
{
namespace
{

template <typename Part>
Damage convert_integers(const void* in, int n, Sum dc, View out, float zero, float scale, Part lowest,
                        Part highest)
{
    const auto* __restrict bytes = static_cast<const unsigned char*>(in);
    float* __restrict re = out.re;
    float* __restrict im = out.im;
    const float zero_re = zero + dc.re / scale, zero_im = zero + dc.im / scale;
    std::uint16_t clipped = 0;
    for (int i = 0; i < n; i++) {
        const Part a = load<Part>(bytes + 2 * i * sizeof(Part));
        const Part b = load<Part>(bytes + (2 * i + 1) * sizeof(Part));
        clipped += ((a < b ? a : b) <= lowest) | ((a > b ? a : b) >= highest);
        re[i] = (a - zero_re) * scale;
        im[i] = (b - zero_im) * scale;
    }
    return {clipped, 0};
}

Damage convert_floats(const void* in, int n, Sum dc, View out)
{
    // Between these sizes, products of samples neither overflow nor become slow subnormal numbers.
    constexpr float largest = 1e8f, smallest = 1e-15f, full_scale = 0.99f;
    const auto* __restrict bytes = static_cast<const unsigned char*>(in);
    float* __restrict re = out.re;
    float* __restrict im = out.im;
    int clipped = 0, invalid = 0;
    for (int i = 0; i < n; i++) {
        const float a = load<float>(bytes + 8 * i), b = load<float>(bytes + 8 * i + 4);
        const float size_a = __builtin_fabsf(a), size_b = __builtin_fabsf(b);
        const bool valid = (size_a <= largest) & (size_b <= largest);
        invalid += !valid;
        clipped += valid & ((size_a >= full_scale) | (size_b >= full_scale));
        re[i] = ((valid & (size_a > smallest)) ? a : 0) - dc.re;
        im[i] = ((valid & (size_b > smallest)) ? b : 0) - dc.im;
    }
    return {clipped, invalid};
}

Damage convert(SampleFormat format, const void* in, int n, Sum dc, View out)
{
    switch (format) {
    case SampleFormat::cu8:
        return convert_integers<std::uint8_t>(in, n, dc, out, 127.5f, 1.0f / 128, 0, 255);
    case SampleFormat::cs8:
        return convert_integers<std::int8_t>(in, n, dc, out, 0, 1.0f / 128, -128, 127);
    case SampleFormat::cs16: // 12-bit converters stop short of the last codes
        return convert_integers<std::int16_t>(in, n, dc, out, 0, 1.0f / 32768, -32752, 32752);
    default:
        return convert_floats(in, n, dc, out);
    }
}

/// Good to 1e-4: Taylor series of the half angle, then the double-angle formulas.
inline Sum phasor(float turns)
{
    constexpr float rounder = 12582912; // adding 1.5 * 2^23 drops the fraction
    const float x = (turns - ((turns + rounder) - rounder)) * 3.14159265f, xx = x * x;
    const float s =
        x * (1 + xx * (-1.0f / 6 + xx * (1.0f / 120 + xx * (-1.0f / 5040 + xx * (1.0f / 362880)))));
    const float c = 1 + xx * (-1.0f / 2 + xx * (1.0f / 24 + xx * (-1.0f / 720 + xx * (1.0f / 40320))));
    return {1 - 2 * s * s, 2 * s * c};
}

void phasors(const float* __restrict turns, float scale, float start, float step, int n, View out)
{
    float* __restrict re = out.re;
    float* __restrict im = out.im;
    for (int i = 0; i < n; i++) {
        const Sum z = phasor((turns ? scale * turns[i] : 0) + (start + step * i));
        re[i] = z.re;
        im[i] = z.im;
    }
}

void derotate(View a, View b, int n, View out)
{
    int i = 0;
    for (; i + lanes <= n; i += lanes) {
        const Floats ar = load(a.re + i), ai = load(a.im + i), br = load(b.re + i), bi = load(b.im + i);
        store(out.re + i, ar * br + ai * bi);
        store(out.im + i, ai * br - ar * bi);
    }
    for (; i < n; i++) {
        const float ar = a.re[i], ai = a.im[i];
        out.re[i] = ar * b.re[i] + ai * b.im[i];
        out.im[i] = ai * b.re[i] - ar * b.im[i];
    }
}

void add_scaled(View in, Sum factor, int n, View out)
{
    for (int i = 0; i < n; i++) {
        const float re = in.re[i], im = in.im[i];
        out.re[i] += re * factor.re - im * factor.im;
        out.im[i] += re * factor.im + im * factor.re;
    }
}

void weigh(View in, const float* weights, int n, View out)
{
    for (int i = 0; i < n; i++)
        out.re[i] = in.re[i] * weights[i];
    for (int i = 0; i < n; i++)
        out.im[i] = in.im[i] * weights[i];
}

void subtract_weighed(View in, const float* weights, int n, View out)
{
    for (int i = 0; i < n; i++)
        out.re[i] -= in.re[i] * weights[i];
    for (int i = 0; i < n; i++)
        out.im[i] -= in.im[i] * weights[i];
}

/// Adds term(read) over n elements, where read(array) gives a vector of the array or, at the end, one
/// element.
template <typename Term>
inline float reduce(int n, Term term)
{
    const auto vector = [&](int k) { return term([k](const float* a) { return load(a + k); }); };
    Accumulator sums;
    int i = 0;
    for (; i + 32 <= n; i += 32)
        sums.add(i, [&](int k) { return (vector(k) + vector(k + 8)) + (vector(k + 16) + vector(k + 24)); });
    for (; i + 8 <= n; i += 8)
        sums.add(i, vector);
    float total = sums.total();
    for (; i < n; i++)
        total += term([i](const float* a) { return a[i]; });
    return total;
}

float sum(const float* a, int n)
{
    return reduce(n, [&](auto read) { return read(a); });
}

float dot(const float* a, const float* b, int n)
{
    return reduce(n, [&](auto read) { return read(a) * read(b); });
}

float energy(View a, int n)
{
    return reduce(n, [&](auto read) { return read(a.re) * read(a.re) + read(a.im) * read(a.im); });
}

Sum correlate(View a, View b, int n)
{
    return {reduce(n, [&](auto read) { return read(a.re) * read(b.re) + read(a.im) * read(b.im); }),
            reduce(n, [&](auto read) { return read(a.im) * read(b.re) - read(a.re) * read(b.im); })};
}

template <typename Term>
void average_cells(int cells, float* out, Term term)
{
    const auto folded = [&](int c) {
        Accumulator sums;
        sums.add(c * Kernels::cell, [&](int k) { return term(k) + term(k + 8); });
        return sums.folded();
    };
    int c = 0;
    for (; c + 4 <= cells; c += 4)
        store(out + c, totals(folded(c), folded(c + 1), folded(c + 2), folded(c + 3)) / float(Kernels::cell));
    for (; c < cells; c++)
        out[c] = total_of(folded(c)) / Kernels::cell;
}

void cell_powers(View in, int cells, float* out)
{
    average_cells(cells, out, [&](int k) {
        const Floats re = load(in.re + k), im = load(in.im + k);
        return re * re + im * im;
    });
}

void cell_means(const float* in, int cells, float* out)
{
    average_cells(cells, out, [&](int k) { return load(in + k); });
}

void smooth_powers(View in, int n, float scale, float* __restrict out)
{
    constexpr int piece = 256;
    float powers[piece + 2];
    for (int first = 0; first < n; first += piece) {
        const int count = n - first < piece ? n - first : piece;
        const float *re = in.re + first - 1, *im = in.im + first - 1;
        for (int i = 0; i < count + 2; i++)
            powers[i] = re[i] * re[i] + im[i] * im[i];
        for (int i = 0; i < count; i++)
            out[first + i] = scale / 4 * ((powers[i] + powers[i + 2]) + 2 * powers[i + 1]);
    }
}

void limiting_weights(const float* limits, int cells, float* powers)
{
    for (int i = 0; i < cells * Kernels::cell; i += lanes) {
        const Floats limit = Floats{} + limits[i / Kernels::cell], power = load(powers + i);
        store(powers + i, limit / (power > limit ? power : limit));
    }
}

void shares_of(const float* __restrict in, float rest, int n, float* __restrict out)
{
    for (int i = 0; i < n; i++)
        out[i] = in[i] / (in[i] + rest);
}

int first_above(const float* in, int n, float threshold)
{
    int i = 0;
    for (; i + 4 * lanes <= n; i += 4 * lanes) {
        const auto above = [&](int v) { return load(in + i + v * lanes) > threshold; };
        if (any((above(0) | above(1)) | (above(2) | above(3))))
            break;
    }
    while (i < n && !(in[i] > threshold))
        i++;
    return i;
}

/// Counting has no branches to mispredict, which makes it faster than a sort.
float ranked(const float* in, int n, int rank)
{
    constexpr float infinity = __builtin_inff();
    Floats found = Floats{} - infinity;
    for (int first = 0; first < n; first += lanes) {
        Floats values = Floats{} + in[0];
        if (first + lanes <= n)
            values = load(in + first);
        else
            for (int lane = 0; first + lane < n; lane++)
                values[lane] = in[first + lane];
        Integers lesser = {};
        for (int j = 0; j < n; j++)
            lesser -= in[j] < values;
        found = (lesser <= rank) & (values > found) ? values : found;
    }
    return largest(found);
}

void delay(const float* __restrict in, const float* __restrict taps, int n, float* __restrict out)
{
    for (int i = 0; i < n; i++) {
        float total = taps[0] * in[i];
        for (int j = 1; j < Kernels::delay_taps; j++)
            total += taps[j] * in[i + j];
        out[i] = total;
    }
}

void shape(const float* in, const float (*taps)[Kernels::pulse_taps], int n, float* out)
{
    Words odd;
    for (int lane = 0; lane < lanes; lane++)
        odd[lane] = lane % 2;
    Floats weight[Kernels::pulse_taps];
    for (int j = 0; j < Kernels::pulse_taps; j++)
        weight[j] = odd != 0 ? Floats{} + taps[1][j] : Floats{} + taps[0][j];
    for (int i = 0; i < n; i += lanes) {
        Floats total = weight[0] * load(in + i);
        for (int j = 1; j < Kernels::pulse_taps; j++)
            total += weight[j] * load(in + i + 2 * j);
        store(out + i, total);
    }
}

void resample(View in, const float* bank, int phase_bits, int taps, std::uint64_t position,
              std::uint64_t step, int n, View out)
{
    for (int i = 0; i < n; i++, position += step) {
        const float* weight = bank + (static_cast<std::uint32_t>(position) >> (32 - phase_bits)) * taps;
        const float* from_re = in.re + (position >> 32);
        const float* from_im = in.im + (position >> 32);
        Accumulator re, im;
        for (int j = 0; j < taps; j += 8) {
            re.add(j, [&](int k) { return load(weight + k) * load(from_re + k); });
            im.add(j, [&](int k) { return load(weight + k) * load(from_im + k); });
        }
        out.re[i] = re.total();
        out.im[i] = im.total();
    }
}

} // namespace
} // namespace gr::uat::phy
