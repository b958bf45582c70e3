// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace gr::uat::phy
{

/// A shortened Reed-Solomon code over GF(256), with the field and roots of Annex 10 Volume III, 12.4.4.
/// A word is its data followed by its parity, highest power first.
class ReedSolomon
{
public:
    static constexpr int max_parity = 20;

    /// Both lengths are even, and parity_bytes is at most max_parity.
    ReedSolomon(int data_bytes, int parity_bytes);

    int data_bytes() const { return d_data_bytes; }
    int word_bytes() const { return d_data_bytes + d_parity_bytes; }

    /// Writes the parity after the data.
    void encode(std::uint8_t* word) const;

    /// Repairs a word in place and says how many bytes changed, or leaves it alone and gives nothing.
    std::optional<int> decode(std::uint8_t* word) const;

private:
    /// Parity bytes packed for shifting: the first is the low byte of the first element.
    using Register = std::array<std::uint64_t, 3>;

    Register parity_of(const std::uint8_t* data) const;

    int d_data_bytes;
    int d_parity_bytes;
    /// The parity of the data {x, 0} and {0, x}, which lets the division take two bytes a step.
    std::array<Register, 256> d_first{};
    std::array<Register, 256> d_second{};
};

} // namespace gr::uat::phy
