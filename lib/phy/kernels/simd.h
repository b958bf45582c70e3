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

template <typename Vector, int... lane>
inline Vector alternate(Vector a, Vector b, int first, std::integer_sequence<int, lane...>)
{
    return first == 0 ? __builtin_shufflevector(a, b, (2 * lane)...)
                      : __builtin_shufflevector(a, b, (2 * lane + 1)...);
}

/// Every other element of a and then of b, starting from element `first`.
template <typename Vector>
inline Vector alternate(Vector a, Vector b, int first)
{
    return alternate(a, b, first, std::make_integer_sequence<int, lanes>());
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

    float total() const
    {
        using Four = float __attribute__((vector_size(16)));
        const Four four = load<Four>(part) + load<Four>(reinterpret_cast<const char*>(part) + sizeof(Four));
        const Four two = four + __builtin_shufflevector(four, four, 2, 3, 0, 1);
        return two[0] + two[1];
    }
};

} // namespace
} // namespace gr::uat::phy
