// SPDX-License-Identifier: GPL-3.0-or-later
// Detects the bits of several overlapping ADS-B bursts at once.
#pragma once

#include "phy/model/waveform.h"

#include <array>

namespace gr::uat::phy
{

/// One of the overlapping bursts, as its sync word showed it. Positions count the detector's samples.
struct Voice {
    static constexpr int ramp_bits = 4; ///< on either side

    Voice(int start, const Waveform& waveform);

    /// The sample at which a bit begins to turn the phase.
    int entry(int bit) const { return d_first_entry + 2 * bit; }
    int from() const { return entry(-ramp_bits); }
    int to() const { return entry(burst_bits(kind) + ramp_bits); }

    int start;         ///< the sample nearest to the centre of the first bit
    Waveform waveform; ///< from that sample
    int lane = 0;      ///< of the detector's vectors, which no other voice may have at the same time
    Kind kind = Kind::long_;
    std::array<PhasePulse, 4> pulse; ///< of a bit, at its entry and the next three samples

private:
    int d_first_entry;
};

/// The M-algorithm: a search of the tree of all the voices' bits, sample by sample, that keeps only the best
/// few paths. Each survivor follows the phase, carrier, index, delay and amplitude of each voice.
class JointDetector
{
public:
    static constexpr int lanes = 4;      ///< voices at one time
    static constexpr int longest = 6144; ///< samples

    /// Begins at x[0], before any voice. `noise` is the power where nothing is sent.
    void reset(View x, float noise);
    /// Goes on up to a sample. Before position(), the voices must be as they were.
    void advance(const std::vector<Voice>& voices, int to);
    /// Goes back to a sample or a little further, so that other voices can be tried from there.
    void rewind(int to);

    int position() const { return d_beam.position; }
    /// How often, since the last call, a survivor has been extended by a sample.
    int take_extensions() { return std::exchange(d_extensions, 0); }

    // What the best path says of the samples before position().

    /// What it leaves of them.
    View residual() { return d_residual.view(); }
    /// Adds a voice's part of some samples, times a factor, to `out`, whose first sample is `from`.
    void add_signal(const Voice& voice, int from, int to, float factor, View out) const;
    /// The first few bytes after a voice's sync word.
    Bytes frame(const Voice& voice, int bytes) const;

private:
    static constexpr int survivors_per_voice = 4; // tuned on crowd
    static constexpr int most_survivors = survivors_per_voice * lanes,
                         most_branches = most_survivors << lanes;

    using Lanes = float __attribute__((vector_size(lanes * sizeof(float))));
    /// A byte for each lane: its newest bit, the one before, and above them its count of ones.
    using State = std::uint32_t;

    struct Survivor {
        Lanes phase, carrier, step; ///< in turns: before the last two bits, for each sample, and for each bit
        Lanes delay;                ///< in samples, beyond the voice's own
        Lanes amplitude;
        Lanes newest, older; ///< the last two bits, as -1 or 1
        float cost;          ///< over the best survivor's
        State state;
    };
    /// Of the errors in phase (p), carrier (c), step (s), delay (d) and amplitude (a).
    struct Covariance {
        Lanes pp, pc, ps, cc, cs, ss, dd, aa;
    };
    struct Beam {
        int position;
        float left; ///< the power that the best path has lately left
        Covariance covariance;
        int count;
        Survivor survivors[most_survivors]; ///< the best first
        int first_node;                     ///< of theirs, which follow one another
    };
    /// One sample of one path.
    struct Node {
        Lanes re, im;
        int parent;
        State state;
    };
    /// A survivor's phasors at the next sample, if the open bits are zeros and if they are ones.
    struct Fork {
        Lanes re[2], im[2];
    };
    struct Branch {
        float cost;
        std::uint16_t survivor;
        std::uint16_t ones; ///< the set of lanes whose open bit is a one
    };
    /// A branch's cost and its index in one number, by which branches are ordered.
    using Rank = std::int32_t;
    struct Moment;
    struct Gains;

    void admit(const Voice& voice);
    void step(const Moment& moment);
    float branch(const Moment& moment, float noise);
    int merge(const Moment& moment, float least_cost, Rank* ranks);
    void prune(const Moment& moment, Rank* ranks, int count);
    Gains gains(const Moment& moment, float noise) const;
    void extend(const Moment& moment, const Gains& gains);
    void update_covariance(const Moment& moment, const Gains& gains);
    void trace_back();

    View d_x = {};
    float d_noise = 0;
    int d_extensions = 0;
    Beam d_beam = {};
    std::vector<Beam> d_checkpoints;
    std::vector<Node> d_nodes;
    std::vector<int> d_path; ///< the best path's node at each sample
    Samples d_residual{longest};

    Survivor d_parents[most_survivors];
    Fork d_forks[most_survivors];
    Branch d_branches[most_branches];
    int d_branch_count = 0;
};

} // namespace gr::uat::phy
