// SPDX-License-Identifier: GPL-3.0-or-later
// Kernels that look for sync words.
//
// screen() is the one real cost for each sample, so it works on single bytes. It compares each phase with
// those one, two and three bits earlier. A carrier offset only turns the three sums, so one pass covers every
// tuning error; and an uplink's word is the conjugate of the other, so it also covers both words.
#pragma once

#include "arithmetic.h"
#include "phy/link/link.h"

namespace gr::uat::phy
{
namespace
{

/// Each vector of positions takes its sums from this many vectors of phase changes.
constexpr int stages = (2 * sync_bits + vector_bytes - 1) / vector_bytes;
constexpr int room = Kernels::screen_span + 160;

/// Filters out the noise beside the signal, and gives the phase in 256ths of a turn, to within 4 degrees.
inline void coarse_phases(const float* __restrict re, const float* __restrict im, int n,
                          std::uint8_t* __restrict out)
{
    const auto filter = [](const float* x) { return 7 * x[0] + 3 * (x[-1] + x[1]) - (x[-2] + x[2]); };
    for (int i = 0; i < n; i++) {
        const float x = filter(re + i), y = filter(im + i);
        const float steepness = 64 * y / (__builtin_fabsf(x) + __builtin_fabsf(y) + 1e-30f);
        out[i] = static_cast<std::uint8_t>(static_cast<int>((x < 0 ? 128 - steepness : steepness) + 256.5f));
    }
}

/// A triangle wave in place of the cosine of an angle: from 6 at no turn to 0 at half a turn.
constexpr int cosine_zero = 3;
inline Octets cosine(Octets angle)
{
    const Octets ahead = angle + 128, behind = -ahead, distance = ahead < behind ? ahead : behind;
    return (distance - (distance >> 2) + 7) >> 4;
}

/// Ones minus zeros among `lag` bits of the ADS-B sync word from bit k on.
constexpr int excess(int k, int lag)
{
    return lag == 0 ? 0 : (sync_bit(Sync::adsb, k) ? 1 : -1) + excess(k + 1, lag - 1);
}

/// Positions in the word with as many ones among `lag` bits have the same change of phase, and are added
/// first.
constexpr int ones(int k, int lag) { return k + lag <= sync_bits ? (excess(k, lag) + lag) / 2 : -1; }

constexpr int positions_with(int wanted, int lag)
{
    int count = 0;
    for (int k = 0; k < sync_bits; k++)
        count += ones(k, lag) == wanted;
    return count;
}

/// The sums for each count of ones, as a transposed filter: each vector is loaded once and serves every
/// stage.
template <int lag>
struct Sums {
    Octets partial[stages][lag + 1] = {};

    template <int k>
    void add(Octets changes)
    {
        if constexpr (constexpr int group = ones(k, lag); group >= 0)
            partial[2 * k / vector_bytes][group] += changes;
        if constexpr (k + vector_bytes / 2 < sync_bits)
            add<k + vector_bytes / 2>(changes);
    }

    template <int... k>
    [[gnu::always_inline]] void take(const std::uint8_t* changes, std::integer_sequence<int, k...>)
    {
        for (int stage = stages - 1; stage >= 0; stage--)
            for (int group = 0; group <= lag; group++)
                partial[stage][group] = stage > 0 ? partial[stage - 1][group] : Octets{};
        (add<k>(load<Octets>(changes + 2 * k)), ...);
    }

    /// A finished sum about its zero, in two's complement; and half of it.
    template <int... groups>
    Octets whole() const
    {
        constexpr std::uint8_t zero = cosine_zero * (positions_with(groups, lag) + ...);
        return (partial[stages - 1][groups] + ...) - zero;
    }
    template <int... groups>
    Octets half() const
    {
        constexpr std::uint8_t zero = cosine_zero * (positions_with(groups, lag) + ...) / 2;
        return ((partial[stages - 1][groups] + ...) >> 1) - zero;
    }
};

/// One part of the phase changes, correlated with the cosines and the sines of those in the sync word.
struct Part {
    alignas(32) std::uint8_t by_cosine[Kernels::screen_span], by_sine[Kernels::screen_span];
};

/// `quarter` is 0 for the real part and 64 for the imaginary. An index near 0.64 turns the phase by about 115
/// degrees a bit, for which weights of 1 and 1/2 are close enough.
template <int lag>
void correlate_changes(const std::uint8_t* phases, std::uint8_t quarter, int n, Part& out)
{
    constexpr int delay = (stages - 1) * vector_bytes;
    alignas(32) std::uint8_t changes[room];
    for (int i = 0; i <= n + delay; i += vector_bytes)
        store(changes + i, cosine(load<Octets>(phases + i + 2 * lag) - load<Octets>(phases + i) - quarter));
    Sums<lag> sums;
    for (int i = -delay; i < n; i += vector_bytes) {
        sums.take(changes + delay + i, std::make_integer_sequence<int, vector_bytes / 2>());
        if (i < 0)
            continue;
        if constexpr (lag == 1) {
            store(out.by_sine + i, sums.template whole<1>() - sums.template whole<0>());
        } else if constexpr (lag == 2) {
            store(out.by_cosine + i, sums.template whole<1>() - sums.template half<0, 2>());
            store(out.by_sine + i, sums.template whole<0>() - sums.template whole<2>());
        } else {
            store(out.by_cosine + i, sums.template whole<0, 3>() - sums.template half<1, 2>());
            store(out.by_sine + i, sums.template whole<2>() - sums.template whole<1>());
        }
    }
}

/// Sums of squares of signed bytes, for the even and the odd positions apart.
struct Score {
    UnsignedShorts even = {}, odd = {};

    void add(Octets bytes)
    {
        const Shorts low = reinterpret_cast<Shorts>(reinterpret_cast<UnsignedShorts>(bytes) << 8) >> 8;
        const Shorts high = reinterpret_cast<Shorts>(bytes) >> 8;
        even += reinterpret_cast<UnsignedShorts>(low * low);
        odd += reinterpret_cast<UnsignedShorts>(high * high);
    }

    bool exceeds(std::uint16_t threshold) const { return any((even > odd ? even : odd) > threshold); }
};

int screen(View in, int n, int threshold, Candidate* out)
{
    const int padded = (n + 31) / 32 * 32;
    alignas(32) std::uint8_t phases[room];
    coarse_phases(in.re - 1, in.im - 1, padded + 96, phases); // a bit begins one sample before its centre
    __builtin_memset(phases + padded + 96, 0, 64);
    Part re[3], im[3];
    correlate_changes<1>(phases, 0, n, re[0]), correlate_changes<1>(phases, 64, n, im[0]);
    correlate_changes<2>(phases, 0, n, re[1]), correlate_changes<2>(phases, 64, n, im[1]);
    correlate_changes<3>(phases, 0, n, re[2]), correlate_changes<3>(phases, 64, n, im[2]);

    int found = 0;
    for (int i = 0; i < n; i += vector_bytes) {
        const auto read = [i](const std::uint8_t* row) { return load<Octets>(row + i); };
        const auto uplink = reinterpret_cast<Octets>(read(im[0].by_sine) > 127);
        const auto conjugated = [&](const Part& part) { return (read(part.by_sine) ^ uplink) - uplink; };
        Score score;
        score.add(read(re[0].by_sine)), score.add(read(im[0].by_sine));
        for (int lag = 1; lag < 3; lag++) {
            score.add(read(re[lag].by_cosine) + conjugated(im[lag]));
            score.add(read(im[lag].by_cosine) - conjugated(re[lag]));
        }
        if (!score.exceeds(static_cast<std::uint16_t>(threshold)))
            continue;
        std::uint16_t scores[2][vector_bytes / 2];
        store(scores[0], score.even), store(scores[1], score.odd);
        for (int k = 0; k < vector_bytes; k++) {
            const int value = scores[k % 2][k / 2];
            if (value <= threshold || i + k >= n)
                continue;
            // With no carrier offset, the first sum is imaginary: positive for ADS-B, negative for an uplink.
            const float x = std::int8_t(re[0].by_sine[i + k]), y = std::int8_t(im[0].by_sine[i + k]);
            const float carrier = (y < 0 ? x : -x) / (4 * (__builtin_fabsf(x) + __builtin_fabsf(y)) + 1);
            out[found++] = {i + k, value, y < 0, carrier};
        }
    }
    return found;
}

template <int... k>
inline Octets agreements(const std::uint8_t* rising, std::integer_sequence<int, k...>)
{
    constexpr std::uint8_t zeros = positions_with(0, 1);
    const auto bit = [rising](int at) { return load<Octets>(rising + 2 * at); };
    Octets total = Octets{} + zeros;
    ((total = sync_bit(Sync::adsb, k) ? total + bit(k) : total - bit(k)), ...);
    return total;
}

int discriminate(View in, int n, int most_errors, Candidate* out)
{
    alignas(32) std::uint8_t rising[room];
    const float* __restrict re = in.re;
    const float* __restrict im = in.im;
    for (int i = 0; i < (n + 31) / 32 * 32 + 96; i++)
        rising[i] = im[i + 1] * re[i] > re[i + 1] * im[i];

    const std::uint8_t few = static_cast<std::uint8_t>(most_errors), many = sync_bits - few;
    int found = 0;
    for (int i = 0; i < n; i += vector_bytes) {
        const Octets right = agreements(rising + i, std::make_integer_sequence<int, sync_bits>());
        if (!any((right <= few) | (right >= many)))
            continue;
        for (int k = 0; k < vector_bytes && i + k < n; k++)
            if (const int score = right[k]; score <= few || score >= many)
                out[found++] = {i + k, score <= few ? sync_bits - score : score, score <= few, 0};
    }
    return found;
}

float match(View in, View word, const CarrierBank& bank, float* out)
{
    float re[2 * sync_bits], im[2 * sync_bits];
    derotate(in, word, 2 * sync_bits, {re, im});
    Floats sum_re[CarrierBank::offsets / lanes] = {}, sum_im[CarrierBank::offsets / lanes] = {};
    for (int g = 0; g < CarrierBank::groups; g++) {
        const auto group = [g](const float* x) {
            return (x[4 * g] + x[4 * g + 1]) + (x[4 * g + 2] + x[4 * g + 3]);
        };
        const float a = group(re), b = group(im);
        for (int v = 0; v < CarrierBank::offsets / lanes; v++) {
            const Floats c = load(bank.re[g] + v * lanes), s = load(bank.im[g] + v * lanes);
            sum_re[v] += a * c + b * s;
            sum_im[v] += b * c - a * s;
        }
    }
    Floats most = {};
    for (int v = 0; v < CarrierBank::offsets / lanes; v++) {
        const Floats power = sum_re[v] * sum_re[v] + sum_im[v] * sum_im[v];
        store(out + v * lanes, power);
        most = power > most ? power : most;
    }
    return largest(most);
}

} // namespace
} // namespace gr::uat::phy
