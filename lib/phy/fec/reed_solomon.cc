// SPDX-License-Identifier: GPL-3.0-or-later
#include "reed_solomon.h"

#include <algorithm>

namespace gr::uat::phy
{
namespace
{

using Byte = std::uint8_t;

constexpr int field_polynomial = 0x187;
constexpr int first_root = 120;
constexpr int order = 255;
constexpr int max_errors = ReedSolomon::max_parity / 2;

/// Zero's logarithm points past the powers into a run of zeros, so that a product needs no branch.
struct Field {
    static constexpr int log_zero = 2 * order;
    std::array<Byte, 2 * log_zero + 1> exp{};
    std::array<std::uint16_t, 256> log{};

    constexpr Field()
    {
        log[0] = log_zero;
        for (int power = 0, x = 1; power < order; ++power) {
            exp[power] = exp[power + order] = Byte(x);
            log[x] = std::uint16_t(power);
            x = (x << 1) ^ (x & 0x80 ? field_polynomial : 0);
        }
    }
};
constexpr Field field;

Byte times(Byte a, Byte b) { return field.exp[field.log[a] + field.log[b]]; }
Byte over(Byte a, Byte b) { return field.exp[field.log[a] + order - field.log[b]]; }
Byte times_power(Byte a, int power) { return field.exp[field.log[a] + power]; } // power <= order

using Polynomial = std::array<Byte, ReedSolomon::max_parity + 1>; // lowest power first

Byte evaluate(const Polynomial& p, int terms, int power)
{
    Byte sum = 0;
    while (terms-- > 0)
        sum = times_power(sum, power) ^ p[terms];
    return sum;
}

Polynomial generator_of(int parity_bytes)
{
    Polynomial generator{1};
    for (int i = 0; i < parity_bytes; ++i)
        for (int k = i + 1; k >= 0; --k)
            generator[k] = times_power(generator[k], first_root + i) ^ (k ? generator[k - 1] : 0);
    return generator;
}

/// A word and its remainder agree at the generator's roots, and the remainder is shorter.
Polynomial syndromes_of(const Polynomial& remainder, int count)
{
    Polynomial syndromes{};
    for (int k = count - 1; k >= 0; --k)
        for (int i = 0; i < count; ++i)
            syndromes[i] = times_power(syndromes[i], first_root + i) ^ remainder[k];
    return syndromes;
}

/// One coefficient of a product, of whose first factor only `terms` terms count.
Byte convolve(const Polynomial& a, int terms, const Polynomial& b, int power)
{
    Byte sum = 0;
    for (int k = 0; k < terms; ++k)
        sum ^= times(a[k], b[power - k]);
    return sum;
}

struct Locator {
    Polynomial polynomial{1};
    int errors = 0;
};

Locator berlekamp_massey(const Polynomial& syndromes, int count)
{
    Locator now, before;
    Byte discrepancy_before = 1;
    for (int n = 0, shift = 1; n < count; ++n, ++shift) {
        const Byte discrepancy = convolve(now.polynomial, now.errors + 1, syndromes, n);
        if (discrepancy == 0)
            continue;
        const Locator old = now;
        const Byte scale = over(discrepancy, discrepancy_before);
        for (int k = 0; k <= before.errors; ++k)
            now.polynomial[k + shift] ^= times(scale, before.polynomial[k]);
        if (2 * old.errors <= n) {
            now.errors = n + 1 - old.errors;
            before = old;
            discrepancy_before = discrepancy;
            shift = 0;
        }
    }
    return now;
}

/// Chien's search, over the bytes that were sent only. True if all the locator's roots lie there.
bool find_errors(const Locator& locator, int word_bytes, std::array<int, max_errors>& powers)
{
    std::array<Byte, order> values;
    std::fill_n(values.begin(), word_bytes, Byte(1));
    for (int k = 1; k <= locator.errors; ++k) {
        if (locator.polynomial[k] == 0)
            continue;
        for (int i = 0, power = field.log[locator.polynomial[k]]; i < word_bytes; ++i) {
            values[i] ^= field.exp[power];
            power += power < k ? order - k : -k;
        }
    }
    int found = 0;
    for (int i = 0; i < word_bytes && found < locator.errors; ++i)
        if (values[i] == 0)
            powers[found++] = i;
    return found == locator.errors;
}

std::optional<int> correct(Byte* word, int word_bytes, const Polynomial& remainder, int parity_bytes)
{
    const Polynomial syndromes = syndromes_of(remainder, parity_bytes);
    const Locator locator = berlekamp_massey(syndromes, parity_bytes);
    std::array<int, max_errors> powers;
    if (2 * locator.errors > parity_bytes || !find_errors(locator, word_bytes, powers))
        return std::nullopt;

    // Forney's formula gives each error's value.
    Polynomial evaluator{}, derivative{};
    for (int k = 0; k < locator.errors; ++k) {
        evaluator[k] = convolve(locator.polynomial, k + 1, syndromes, k);
        derivative[k] = k % 2 ? 0 : locator.polynomial[k + 1];
    }
    for (int i = 0; i < locator.errors; ++i) {
        const int inverse = order - powers[i];
        const Byte ratio =
            over(evaluate(evaluator, locator.errors, inverse), evaluate(derivative, locator.errors, inverse));
        word[word_bytes - 1 - powers[i]] ^= times_power(ratio, inverse * (first_root - 1) % order);
    }
    return locator.errors;
}

template <typename Register>
Byte byte_of(const Register& packed, int index)
{
    return Byte(packed[index / 8] >> (8 * (index % 8)));
}

} // namespace

ReedSolomon::ReedSolomon(int data_bytes, int parity_bytes)
    : d_data_bytes(data_bytes), d_parity_bytes(parity_bytes)
{
    const Polynomial generator = generator_of(parity_bytes);
    for (int x = 0; x < 256; ++x) {
        const Byte carry = times(Byte(x), generator[parity_bytes - 1]);
        for (int i = 0; i < parity_bytes; ++i) {
            const int k = parity_bytes - 1 - i;
            const Byte once = times(Byte(x), generator[k]);
            const Byte twice = times(carry, generator[k]) ^ (k ? times(Byte(x), generator[k - 1]) : 0);
            d_second[x][i / 8] |= std::uint64_t(once) << (8 * (i % 8));
            d_first[x][i / 8] |= std::uint64_t(twice) << (8 * (i % 8));
        }
    }
}

ReedSolomon::Register ReedSolomon::parity_of(const std::uint8_t* data) const
{
    std::uint64_t a = 0, b = 0, c = 0;
    for (int i = 0; i < d_data_bytes; i += 2) {
        const Register& first = d_first[Byte(a) ^ data[i]];
        const Register& second = d_second[Byte(a >> 8) ^ data[i + 1]];
        a = (a >> 16 | b << 48) ^ first[0] ^ second[0];
        b = (b >> 16 | c << 48) ^ first[1] ^ second[1];
        c = (c >> 16) ^ first[2] ^ second[2];
    }
    return {a, b, c};
}

void ReedSolomon::encode(std::uint8_t* word) const
{
    const Register parity = parity_of(word);
    for (int i = 0; i < d_parity_bytes; ++i)
        word[d_data_bytes + i] = byte_of(parity, i);
}

std::optional<int> ReedSolomon::decode(std::uint8_t* word) const
{
    const Register parity = parity_of(word);
    Polynomial remainder{};
    Byte differences = 0;
    for (int i = 0; i < d_parity_bytes; ++i)
        differences |= remainder[d_parity_bytes - 1 - i] = byte_of(parity, i) ^ word[d_data_bytes + i];
    if (differences == 0)
        return 0;
    return correct(word, word_bytes(), remainder, d_parity_bytes);
}

} // namespace gr::uat::phy
