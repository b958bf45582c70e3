// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_search.h"

namespace gr::uat::phy
{
namespace
{

constexpr int words = std::tuple_size_v<CodeSearch::Matrix>;
using Syndrome = std::array<std::uint64_t, words>;

/// The first so many equations are left over.
constexpr int check_bits = 14;
/// Up to three of the dearer detours are tried together. The ranks of the cheaper two may have this product.
constexpr int most_rank_product = 2000;

Syndrome operator^(Syndrome a, const Syndrome& b)
{
    for (int w = 0; w < words; w++)
        a[w] ^= b[w];
    return a;
}

template <typename Visit>
void for_each_one(std::uint64_t bits, Visit visit)
{
    for (; bits; bits &= bits - 1)
        visit(__builtin_ctzll(bits));
}

void take(const Detour& detour, Bytes& word)
{
    for_each_one(detour.flips, [&](int back) {
        const int bit = detour.last - back;
        word[bit / 8] ^= 0x80 >> bit % 8;
    });
}

/// The parity checks, combined by Gauss-Jordan elimination so that each unknown upsets only one of them.
class Equations
{
public:
    Equations(const CodeSearch::Matrix& checks, int rows) : d_matrix(checks), d_open(rows - check_bits)
    {
        for (int row = check_bits; row < rows; row++)
            d_unsolved[row / 64] |= std::uint64_t(1) << row % 64;
    }

    /// Whether there is room for another unknown.
    bool open() const { return d_open > 0; }

    /// Makes a detour an unknown, unless those before it can stand in for it.
    bool solve_for(const Detour& detour)
    {
        Syndrome others = syndrome(detour);
        int word = 0;
        while (word < words && !(others[word] & d_unsolved[word]))
            word++;
        if (word == words)
            return false;
        const int bit = __builtin_ctzll(others[word] & d_unsolved[word]);
        d_unknowns[64 * word + bit] = &detour, d_open--, d_total_cost += detour.cost;
        d_unsolved[word] ^= std::uint64_t(1) << bit, others[word] ^= std::uint64_t(1) << bit;

        const std::uint64_t* pivots = d_matrix[word].data();
        for (int w = 0, n = int(d_matrix[w].size()); w < words; w++)
            if (const std::uint64_t change = others[w])
                for (int column = 0; column < n; column++)
                    d_matrix[w][column] ^= change & -(pivots[column] >> bit & 1);
        return true;
    }

    /// The equations that it upsets.
    Syndrome syndrome(const Detour& detour) const
    {
        Syndrome sum = {};
        for_each_one(detour.flips, [&](int back) {
            for (int w = 0; w < words; w++)
                sum[w] ^= d_matrix[w][detour.last - back];
        });
        return sum;
    }

    /// Calls visit(detour) for the unknowns that put a syndrome right. Returns whether there are such.
    template <typename Visit>
    bool mend(const Syndrome& syndrome, Visit visit) const
    {
        for (int w = 0; w < words; w++)
            if (syndrome[w] & d_unsolved[w])
                return false;
        for (int w = 0; w < words; w++)
            for_each_one(syndrome[w], [&](int bit) { visit(*d_unknowns[64 * w + bit]); });
        return true;
    }

    float total_cost() const { return d_total_cost; }

private:
    CodeSearch::Matrix d_matrix;
    Syndrome d_unsolved = {};
    std::array<const Detour*, 64 * words> d_unknowns = {};
    int d_open;
    float d_total_cost = 0;
};

/// The dearer detours: the cheapest for each way of upsetting the equations that are left over.
class Spares
{
public:
    struct Spare {
        Detour detour;
        Syndrome syndrome;
    };

    /// The first is no detour at all, and fills the sets that have fewer than three.
    Spares() { add({}, {}); }

    void add(const Detour& detour, const Syndrome& syndrome)
    {
        if (std::uint16_t& rank = d_ranks[check_of(syndrome)]; rank == 0) {
            d_spares.push_back({detour, syndrome});
            d_checks.push_back(check_of(syndrome));
            rank = std::uint16_t(d_spares.size());
        }
    }

    /// Calls visit(a, b, c) for the sets that put those equations right.
    template <typename Visit>
    void for_each_match(const Syndrome& upset, Visit visit) const
    {
        const int n = int(d_spares.size());
        for (int a = 0; a < n && a * a < most_rank_product; a++)
            for (int b = a + (a > 0); b < n && a * b < most_rank_product; b++)
                if (const int c = d_ranks[check_of(upset) ^ d_checks[a] ^ d_checks[b]] - 1; c >= b + (b > 0))
                    visit(d_spares[a], d_spares[b], d_spares[c]);
    }

private:
    static int check_of(const Syndrome& syndrome) { return syndrome[0] % (1 << check_bits); }

    std::vector<Spare> d_spares;
    std::vector<int> d_checks;
    std::vector<std::uint16_t> d_ranks = std::vector<std::uint16_t>(1 << check_bits); ///< from 1, by check
};

} // namespace

CodeSearch::CodeSearch(const ReedSolomon& code) : d_parity_bits(8 * (code.word_bytes() - code.data_bytes()))
{
    d_checks.fill(std::vector<std::uint64_t>(8 * code.word_bytes()));
    for (int bit = 0; bit < 8 * code.word_bytes(); bit++) {
        Bytes word(code.word_bytes());
        take({bit, 1, 0}, word);
        Bytes encoded = word;
        code.encode(encoded.data());
        for (int i = 0, byte = code.data_bytes(); byte < code.word_bytes(); i++, byte++)
            d_checks[i / 8][bit] |= std::uint64_t(word[byte] ^ encoded[byte]) << 8 * (i % 8);
    }
}

std::optional<CodeSearch::Candidate> CodeSearch::nearest(Bytes word, const std::vector<Detour>& detours) const
{
    Equations equations(d_checks, d_parity_bits);
    for (auto detour = detours.begin(); detour != detours.end() && equations.open(); ++detour)
        equations.solve_for(*detour);
    Spares spares;
    for (const Detour& detour : detours)
        spares.add(detour, equations.syndrome(detour));
    Syndrome upset = {};
    for (int byte = 0; byte < int(word.size()); byte++)
        upset = upset ^ equations.syndrome({8 * byte + 7, word[byte], 0});

    float least = INFINITY;
    std::array<Spares::Spare, 3> best;
    spares.for_each_match(upset, [&](const auto& a, const auto& b, const auto& c) {
        float cost = a.detour.cost + b.detour.cost + c.detour.cost;
        if (equations.mend(upset ^ a.syndrome ^ b.syndrome ^ c.syndrome,
                           [&](const Detour& d) { cost += d.cost; }) &&
            cost < least)
            least = cost, best = {a, b, c};
    });
    if (least == INFINITY)
        return std::nullopt;

    for (const Spares::Spare& spare : best)
        take(spare.detour, word), upset = upset ^ spare.syndrome;
    equations.mend(upset, [&](const Detour& detour) { take(detour, word); });
    return Candidate{std::move(word), least / (equations.total_cost() + least_power)};
}

} // namespace gr::uat::phy
