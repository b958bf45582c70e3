// SPDX-License-Identifier: GPL-3.0-or-later
// Kernels that look for sync words.
//
// screen() is the one real cost for each sample, so it works on single bytes. It compares each phase with
// those one, two and three bits earlier. A carrier offset only turns the three sums, so one pass covers every
// tuning error; and an uplink's word is the conjugate of the other, so it also covers both words.
#pragma once

#include "../link.h"
#include "arithmetic.h"

namespace gr::uat::phy
{
namespace
{

constexpr int screened = Kernels::screen_span + 2 * sync_bits - 8;

/// Filters out the noise beside the signal, and gives the phase in 256ths of a turn, to within 4 degrees.
inline void coarse_phases(const float* __restrict re, const float* __restrict im,
                          std::uint8_t* __restrict out)
{
    const auto filter = [](const float* x) { return 7 * x[0] + 3 * (x[-1] + x[1]) - (x[-2] + x[2]); };
    for (int i = 0; i < Kernels::screen_span + 2 * sync_bits + 8; i++) {
        const float x = filter(re + i), y = filter(im + i);
        const float steepness = 64 * y / (__builtin_fabsf(x) + __builtin_fabsf(y) + 1e-30f);
        out[i] = static_cast<std::uint8_t>(static_cast<int>((x < 0 ? 128 - steepness : steepness) + 256.5f));
    }
}

/// A triangle wave in place of the cosine of an angle: from 8 at no turn to 0 at half a turn.
inline Octets cosine(Octets angle)
{
    const Octets ahead = angle + 128, behind = -ahead;
    return ((ahead < behind ? ahead : behind) + 8) >> 4;
}

/// The phase change over `lag` bits at each sample, as a complex number whose zero is 4 + 4j.
template <int lag>
struct Changes {
    alignas(32) std::uint8_t re[screened + 32], im[screened + 32];

    explicit Changes(const std::uint8_t* phases)
    {
        for (int i = 0; i < screened + 32; i += vector_bytes) {
            const Octets change = load<Octets>(phases + i + 2 * lag) - load<Octets>(phases + i);
            store(re + i, cosine(change));
            store(im + i, cosine(change - 64));
        }
    }
};

/// Ones minus zeros among `lag` bits of the ADS-B sync word from bit k on.
constexpr int excess(int k, int lag)
{
    return lag == 0 ? 0 : (sync_bit(Sync::adsb, k) ? 1 : -1) + excess(k + 1, lag - 1);
}

/// Sums for the even and the odd places of a vector of bytes.
struct Wide {
    Shorts half[2];
};

template <int lag, int wanted, int... k>
inline Wide gather(const std::uint8_t* changes, std::integer_sequence<int, k...>)
{
    constexpr std::int16_t zero = (0 + ... + (excess(k, lag) == wanted ? 4 : 0));
    const auto both = reinterpret_cast<UnsignedShorts>(
        (Octets{} + ... +
         (std::bool_constant<excess(k, lag) == wanted>::value ? load<Octets>(changes + 2 * k) : Octets{})));
    return {{reinterpret_cast<Shorts>(both & 255) - zero, reinterpret_cast<Shorts>(both >> 8) - zero}};
}

/// Adds the changes wherever the sync word has this excess, and so the same change of phase.
template <int lag, int wanted>
inline Wide gather(const std::uint8_t* changes)
{
    return gather<lag, wanted>(changes, std::make_integer_sequence<int, sync_bits + 1 - lag>());
}

/// One part (real or imaginary) of the changes, weighted by the cosines and sines of those that the sync word
/// makes at an index of 0.64. The weights are in eighths.
struct Weighted {
    Wide sin1, cos2, sin2, cos3, sin3;

    Weighted(const std::uint8_t* one, const std::uint8_t* two, const std::uint8_t* three)
    {
        const Wide up1 = gather<1, 1>(one), down1 = gather<1, -1>(one);
        const Wide level2 = gather<2, 0>(two), up2 = gather<2, 2>(two), down2 = gather<2, -2>(two);
        const Wide up3 = gather<3, 1>(three), down3 = gather<3, -1>(three);
        const Wide far_up3 = gather<3, 3>(three), far_down3 = gather<3, -3>(three);
        for (int h = 0; h < 2; h++) {
            sin1.half[h] = 7 * up1.half[h] - 8 * down1.half[h];
            cos2.half[h] = 8 * level2.half[h] - 5 * (up2.half[h] + down2.half[h]);
            sin2.half[h] = 6 * (down2.half[h] - up2.half[h]);
            cos3.half[h] = 8 * (far_up3.half[h] + far_down3.half[h]) - 3 * (up3.half[h] + down3.half[h]);
            sin3.half[h] = 7 * (up3.half[h] - down3.half[h]) - 2 * (far_up3.half[h] - far_down3.half[h]);
        }
    }
};

inline Shorts square(Shorts eighths)
{
    const Shorts halves = (eighths + 8) >> 4; // at most 80, so that six squares fit
    return halves * halves;
}

inline bool any(Shorts mask)
{
    std::uint64_t parts[vector_bytes / 8], all = 0;
    store(parts, mask);
    for (const std::uint64_t part : parts)
        all |= part;
    return all != 0;
}

int screen(View in, int threshold, Candidate* out)
{
    alignas(32) std::uint8_t phases[screened + 64] = {};
    coarse_phases(in.re - 1, in.im - 1, phases); // the first bit begins one sample before its centre
    const Changes<1> one(phases);
    const Changes<2> two(phases);
    const Changes<3> three(phases);

    int found = 0;
    for (int i = 0; i < Kernels::screen_span; i += vector_bytes) {
        const Weighted re(one.re + i, two.re + i, three.re + i), im(one.im + i, two.im + i, three.im + i);
        Shorts score[2], uplink[2];
        for (int h = 0; h < 2; h++) {
            uplink[h] = im.sin1.half[h] < 0;
            const auto sine = [&](const Wide& sum) { return (sum.half[h] ^ uplink[h]) - uplink[h]; };
            score[h] = square(re.sin1.half[h]) + square(im.sin1.half[h]) +
                       square(re.cos2.half[h] + sine(im.sin2)) + square(im.cos2.half[h] - sine(re.sin2)) +
                       square(re.cos3.half[h] + sine(im.sin3)) + square(im.cos3.half[h] - sine(re.sin3));
        }
        if (!any((score[0] > score[1] ? score[0] : score[1]) > static_cast<std::int16_t>(threshold)))
            continue;
        for (int k = 0; k < vector_bytes; k++)
            if (score[k % 2][k / 2] > threshold)
                out[found++] = {i + k, score[k % 2][k / 2], uplink[k % 2][k / 2] != 0};
    }
    return found;
}

void match(View in, View word, const CarrierBank& bank, float* out)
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
    for (int v = 0; v < CarrierBank::offsets / lanes; v++)
        store(out + v * lanes, sum_re[v] * sum_re[v] + sum_im[v] * sum_im[v]);
}

} // namespace
} // namespace gr::uat::phy
