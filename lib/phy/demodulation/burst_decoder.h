// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/replica.h"
#include "trigger_queue.h"

namespace gr::uat::phy
{

struct Decoding {
    Decoded message;
    Bytes frame; ///< as demodulated
    Waveform waveform;
    /// What was done to it, if each antenna's cleaner holds the burst.
    std::optional<Cleaner::Result> cleaning = {};
};

/// A burst's samples without their interference, and with the antennas combined.
struct CleanBurst {
    View x;
    float noise;
    Cleaner::Result cleaning;
};

/// From a trigger to its message: cleans, combines the antennas, demodulates and decodes, until that succeeds
/// or all ways have been tried. One object serves one trigger once.
class BurstDecoder
{
public:
    /// Memory that one decoder after another reuses.
    struct Workspace {
        Replica replica;
        Samples combined{Cleaner::longest + 2 * Cleaner::margin};
    };

    BurstDecoder(Job& job, Scanner& scanner, Workspace& workspace);

    /// Only the cheapest way, on the samples as they are. It leaves a burst that must wait for a stronger
    /// one.
    std::optional<Decoding> slice();
    std::optional<Decoding> decode();
    /// Only the decoder, for a frame that was demodulated together with others.
    std::optional<Decoding> decode(Bytes frame, const Waveform& waveform);

    /// The first step of decode(). The samples last until another burst is cleaned.
    CleanBurst clean();
    /// After that: whether the channel is full of pulses, or some are left on this burst. A channel that is
    /// never idle has not been measured.
    bool is_among_pulses();

private:
    bool admit();
    bool may_attempt() const;
    bool is_pulsed() const;
    View combine(bool cleaned);
    std::optional<Decoding> demodulate(View x, float noise, bool restoring);
    void restore(Bytes frame, const Waveform& waveform);
    std::optional<Decoding> beside_spur(float noise);
    std::optional<Decoding> unfiltered();
    std::optional<Decoding> discriminate();
    std::optional<Decoding> attempt(Bytes frame, const Waveform& waveform);
    std::optional<Decoding> attempt_warily(Bytes frame, const Waveform& waveform);
    std::optional<Decoding> correct(Bytes frame, const Waveform& waveform);

    Job& d_job;
    const Trigger& d_trigger;
    std::vector<Antenna>& d_antennas;
    WorkBudget& d_budget;
    Statistics& d_statistics;
    Workspace& d_workspace;
};

} // namespace gr::uat::phy
