// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/link/reception.h"

#include <memory>

namespace gr::uat::phy
{

/// From raw samples to messages. It decodes the strongest burst, subtracts it, and searches again.
/// The result does not depend on how the samples are cut into calls.
class Receiver
{
public:
    /// Throws std::invalid_argument, naming the valid range.
    explicit Receiver(const InputSettings& settings);
    ~Receiver();

    /// inputs[a] points at `count` samples of antenna a. Returns the messages that are finished, in time
    /// order. Up to 16 ms of signal is held back.
    std::vector<Reception> push(const void* const* inputs, std::size_t count);

    /// For an input that has paused: the whole messages in the signal that is held back.
    /// They are not returned again. It costs nothing unless samples came since the last call.
    std::vector<Reception> peek();

    /// Ends the stream, and returns all that is left. Samples pushed afterwards are ignored.
    std::vector<Reception> finish();

    /// Scales the work allowed for each second of signal, from 0.02 to 1. The default is infinity, which
    /// allows more only to deep decoding.
    void set_work_limit(double share);

    /// Whether bursts that hard decisions lose are tried with soft ones. At first they are not.
    void set_deep(bool deep);

    /// Retunes the samples that are pushed from now on. Throws as the constructor does.
    void set_channel_offset(double hz);

    Statistics statistics() const;

private:
    std::vector<Reception> counted(std::vector<Reception> receptions);

    struct State;
    std::unique_ptr<State> d_state;
    std::unique_ptr<State> d_copy; ///< for peek(), kept so that its memory is at hand
    std::uint64_t d_samples_at_peek = 0;
    bool d_finished = false;
};

} // namespace gr::uat::phy
