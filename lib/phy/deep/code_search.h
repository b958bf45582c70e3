// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detours.h"
#include "phy/fec/reed_solomon.h"

namespace gr::uat::phy
{

/// Finds a codeword that the sequence detector nearly chose, by ordered statistics (Fossorier and Lin, 1995).
///
/// The code is linear in its bits, so the detours that lead to a codeword solve a system with one equation
/// for each parity bit. Nearly all of them are among the cheapest, which are taken as the unknowns. A few
/// equations are left over, to tell which of the dearer detours must be taken as well.
class CodeSearch
{
public:
    explicit CodeSearch(const ReedSolomon& code);

    struct Candidate {
        Bytes word;
        /// Its cost, as a share of that of all the unknowns. A codeword that is found by chance has a half.
        float share;
    };

    /// The cheapest that it finds. `detours` are in the word's bits, the cheapest first.
    std::optional<Candidate> nearest(Bytes word, const std::vector<Detour>& detours) const;

    /// A column for each bit of a word: the parity checks that it takes part in, 64 to a row.
    using Matrix = std::array<std::vector<std::uint64_t>, (8 * ReedSolomon::max_parity + 63) / 64>;

private:
    int d_parity_bits;
    Matrix d_checks;
};

} // namespace gr::uat::phy
