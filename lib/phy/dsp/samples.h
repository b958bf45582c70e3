// SPDX-License-Identifier: GPL-3.0-or-later
// Complex samples, and the few sums over them that the whole receiver needs.
#pragma once

#include "phy/kernels/kernels.h"
#include "phy/link/link.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <utility>

namespace gr::uat::phy
{

using Complex = std::complex<float>;

/// Past the front end, the receiver works on two samples for each bit.
constexpr double working_rate = 2 * bit_rate;

/// Counts working samples from the start of the stream.
using SampleIndex = std::int64_t;

constexpr int burst_samples(Kind kind) { return 2 * burst_bits(kind); }

struct Span {
    SampleIndex from, to;
};

constexpr int whole_cells(int samples)
{
    return (samples + Kernels::cell - 1) / Kernels::cell * Kernels::cell;
}

/// Stands in for a power of zero wherever one is divided by.
constexpr float least_power = 1e-20f;

inline View operator+(View x, std::ptrdiff_t n) { return {x.re + n, x.im + n}; }
inline Complex at(View x, std::ptrdiff_t n) { return {x.re[n], x.im[n]}; }
inline float power_at(View x, std::ptrdiff_t n) { return x.re[n] * x.re[n] + x.im[n] * x.im[n]; }
inline void set(View x, std::ptrdiff_t n, Complex z) { x.re[n] = z.real(), x.im[n] = z.imag(); }

/// The two may overlap if `to` is the earlier.
inline void copy(View from, std::ptrdiff_t n, View to)
{
    std::copy(from.re, from.re + n, to.re);
    std::copy(from.im, from.im + n, to.im);
}

inline void clear(View x, std::ptrdiff_t n) { std::fill_n(x.re, n, 0.0f), std::fill_n(x.im, n, 0.0f); }

inline Complex mean(View x, int n)
{
    return Complex(kernels().sum(x.re, n), kernels().sum(x.im, n)) / float(n);
}

/// The mean of a * conj(b).
inline Complex correlation(View a, View b, int n)
{
    const Sum sum = kernels().correlate(a, b, n);
    return Complex(sum.re, sum.im) / float(n);
}

inline float power(View x, int n) { return kernels().energy(x, n) / float(n); }

inline void add_scaled(View in, Complex factor, int n, View out)
{
    kernels().add_scaled(in, {factor.real(), factor.imag()}, n, out);
}

/// A carrier that starts at `start` turns and advances by `step` turns with each sample.
inline void oscillate(double start, double step, int n, View out)
{
    kernels().phasors(nullptr, 0, float(start - std::floor(start)), float(step), n, out);
}

inline double decibels(double power) { return 10 * std::log10(std::max<double>(power, least_power)); }

/// Where the parabola through three equally spaced values peaks, from -0.5 to 0.5.
inline double vertex(double before, double middle, double after)
{
    const double curvature = 2 * middle - before - after;
    return curvature > 0 ? std::clamp(0.5 * (after - before) / curvature, -0.5, 0.5) : 0;
}

/// As in C++20.
template <typename T, typename Predicate>
void erase_if(std::vector<T>& items, Predicate predicate)
{
    items.erase(std::remove_if(items.begin(), items.end(), predicate), items.end());
}

/// Samples on the heap, all zero at first.
class Samples
{
public:
    explicit Samples(std::size_t n = 0) : d_re(n), d_im(n) {}
    View view() { return {d_re.data(), d_im.data()}; }

    /// Overwrites the first n samples.
    void copy_from(const Samples& other, std::size_t first, std::size_t n)
    {
        std::copy_n(other.d_re.begin() + first, n, d_re.begin());
        std::copy_n(other.d_im.begin() + first, n, d_im.begin());
    }

private:
    std::vector<float> d_re, d_im;
};

/// A few samples on the stack, not initialised.
template <int n>
struct Scratch {
    alignas(32) float re[n], im[n];
    operator View() { return {re, im}; }
};

} // namespace gr::uat::phy
