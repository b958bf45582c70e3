// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/link/reception.h"

#include <memory>

namespace gr::uat::phy
{

/// The first stage of the receiver alone: cuts out the samples that follow each sync word, on one antenna.
class BurstFinder
{
public:
    /// Throws std::invalid_argument, naming the valid range.
    explicit BurstFinder(const InputSettings& settings);
    ~BurstFinder();

    /// Returns the bursts that are whole, in time order.
    std::vector<Burst> push(const void* input, std::size_t count);

    /// Ends the stream, and returns all that is left.
    std::vector<Burst> finish();

    /// Retunes the samples that are pushed from now on. Throws as the constructor does.
    void set_channel_offset(double hz);

    Statistics statistics() const;

private:
    struct State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::uat::phy
