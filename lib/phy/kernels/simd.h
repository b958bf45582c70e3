// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors as wide as the instruction set of this compilation. Only table.cc may include the kernels:
// they have internal linkage and use no library templates, lest the linker share AVX2 code with the rest.
#pragma once

#include "kernels.h"

#include <utility>

namespace gr::uat::phy
{
namespace
{

#ifdef __AVX2__
constexpr int vector_bytes = 32;
#else
constexpr int vector_bytes = 16;
#endif
constexpr int lanes = vector_bytes / 4;

using Floats = float __attribute__((vector_size(vector_bytes)));
using Words = std::uint32_t __attribute__((vector_size(vector_bytes)));
using Integers = std::int32_t __attribute__((vector_size(vector_bytes)));
using Four = float __attribute__((vector_size(16)));
using Shorts = std::int16_t __attribute__((vector_size(vector_bytes)));
using UnsignedShorts = std::uint16_t __attribute__((vector_size(vector_bytes)));
using Octets = std::uint8_t __attribute__((vector_size(vector_bytes)));

template <typename Vector = Floats>
inline Vector load(const void* from)
{
    Vector v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

template <typename Vector>
inline void store(void* to, Vector v)
{
    __builtin_memcpy(to, &v, sizeof v);
}

/// Whether a comparison holds in any lane.
template <typename Mask>
inline bool any(Mask mask)
{
    std::uint64_t parts[vector_bytes / 8], all = 0;
    store(parts, mask);
    for (const std::uint64_t part : parts)
        all |= part;
    return all != 0;
}

/// Every other element of a and then of b, starting from element `first`.
template <typename Vector>
inline Vector alternate(Vector a, Vector b, int first)
{
#ifdef __AVX2__
    // In two steps that are one instruction each. Given it in one, the compiler takes five.
    using Pairs = double __attribute__((vector_size(vector_bytes)));
    const Floats x = reinterpret_cast<Floats>(a), y = reinterpret_cast<Floats>(b);
    const Pairs pairs =
        reinterpret_cast<Pairs>(first == 0 ? __builtin_shufflevector(x, y, 0, 2, 8, 10, 4, 6, 12, 14)
                                           : __builtin_shufflevector(x, y, 1, 3, 9, 11, 5, 7, 13, 15));
    return reinterpret_cast<Vector>(__builtin_shufflevector(pairs, pairs, 0, 2, 1, 3));
#else
    return first == 0 ? __builtin_shufflevector(a, b, 0, 2, 4, 6) : __builtin_shufflevector(a, b, 1, 3, 5, 7);
#endif
}

inline float largest(Floats values)
{
    for (int width = lanes; width > 1; width /= 2) {
        const Floats even = alternate(values, values, 0), odd = alternate(values, values, 1);
        values = even > odd ? even : odd;
    }
    return values[0];
}

inline float total_of(Four four)
{
    const Four two = four + __builtin_shufflevector(four, four, 2, 3, 0, 1);
    return two[0] + two[1];
}

/// The total of each, added in the same order.
inline Four totals(Four a, Four b, Four c, Four d)
{
    const Four ab = __builtin_shufflevector(a, b, 0, 1, 4, 5) + __builtin_shufflevector(a, b, 2, 3, 6, 7);
    const Four cd = __builtin_shufflevector(c, d, 0, 1, 4, 5) + __builtin_shufflevector(c, d, 2, 3, 6, 7);
    return __builtin_shufflevector(ab, cd, 0, 2, 4, 6) + __builtin_shufflevector(ab, cd, 1, 3, 5, 7);
}

/// Eight running sums whatever the vector width, so that rounding is the same everywhere.
struct Accumulator {
    Floats part[8 / lanes] = {};

    /// Adds term(i) for the vectors from i = first to first + 8.
    template <typename Term>
    void add(int first, Term term)
    {
        for (int p = 0; p < 8 / lanes; p++)
            part[p] += term(first + p * lanes);
    }

    Four folded() const
    {
        return __builtin_shufflevector(part[0], part[0], 0, 1, 2, 3) +
               __builtin_shufflevector(part[8 / lanes - 1], part[8 / lanes - 1], lanes - 4, lanes - 3,
                                       lanes - 2, lanes - 1);
    }
    float total() const { return total_of(folded()); }
};

} // namespace
} // namespace gr::uat::phy
