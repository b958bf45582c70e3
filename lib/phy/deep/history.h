// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/link/link.h"

namespace gr::uat::phy
{

/// What was heard before, as odds for the bits of the next frame. They guide the search, and prove nothing.
class History
{
public:
    History();

    void remember(const Bytes& payload);

    /// For a burst that was detected as this frame, perhaps with many errors: the logarithm of the odds for a
    /// one at each of its bits. Both are in the order sent. Empty if it resembles nothing.
    std::vector<float> priors(const Bytes& frame) const;

private:
    /// The start of each sender's latest payload. It learns how often each bit changes, so it needs to know
    /// no more of the layout than who sends.
    class Memory
    {
    public:
        /// `sender_mask` picks the bits of the first four bytes that tell one sender from another.
        Memory(int bytes, std::uint32_t sender_mask, int capacity);

        void remember(const Bytes& payload);

        /// Sets the priors from a byte on, if that part resembles what its sender last sent.
        bool foretell(const Bytes& detected, int first_byte, std::vector<float>& priors) const;

    private:
        std::uint32_t sender_of(const Bytes& payload) const;
        float change_rate(int bit) const;

        int d_bytes;
        std::uint32_t d_sender_mask;
        std::size_t d_capacity, d_oldest = 0;
        std::vector<std::uint32_t> d_senders;
        Bytes d_payloads;
        std::vector<float> d_changes; ///< of each bit, in so many comparisons:
        float d_comparisons = 0;
    };

    Memory d_state_vectors, d_long_messages, d_headers;
};

} // namespace gr::uat::phy
