// SPDX-License-Identifier: GPL-3.0-or-later
// The receiver's inner loops. They are compiled once for each instruction set and chosen at run time.
// All versions round alike and add in the same order, so every processor receives the same messages.
#pragma once

#include "phy/link/sample_format.h"

#include <cstdint>

namespace gr::uat::phy
{

/// Complex samples as two arrays, which suits vector instructions better than pairs do.
struct View {
    float* re;
    float* im;
};

struct Sum {
    float re, im;
};

struct Damage {
    int clipped, invalid;
};

/// A position that resembles a sync word.
struct Candidate {
    int offset; ///< of the centre of the first bit
    int score;
    bool uplink;
    float carrier; ///< roughly, in turns per bit
};

/// The sync word at each carrier offset, for adding products that were first added in groups.
struct CarrierBank {
    static constexpr int offsets = 24, groups = 18, group_samples = 4;
    alignas(32) float re[groups][offsets], im[groups][offsets];
};

/// A survivor's tracking loop: a Kalman filter of phase (p), carrier offset (c) and modulation index (i).
template <typename T>
struct Loop {
    T re, im;         ///< phase at the centre of the bit
    T carrier, index; ///< what Trellis::turn lacks, in radians per bit
    T pp, pc, pi, cc, ci, ii;
};

/// The Viterbi detector during one block of bits. Bit 3 of a state is the next bit to be sent, bit 2 the
/// present one. A branch is twice the state that it reaches, plus the bit that it forgets.
struct Trellis {
    static constexpr int states = 16, block_bits = 32;
    static constexpr float ruled_out = 1e6f; ///< taken off the metric of a path that a known bit contradicts
    using Row = float[states];

    alignas(32) Row metric;
    Loop<Row> loop;
    std::uint32_t forgotten[states]; ///< each survivor's last 32 forgotten bits, the oldest lowest

    Row expected_re[2][2], expected_im[2][2];     ///< [forgotten bit][early or late sample][state]
    Row turn_re, turn_im;                         ///< from this bit's centre to the next
    Row past_re[block_bits], past_im[block_bits]; ///< the phases as each bit began
    Row margins[block_bits];  ///< by how much the branch that forgets a one beat the other
    float priors[block_bits]; ///< what the metric gains if each next bit is a one, not a zero

    float outlier_weight; ///< the inverse of the squared error from which on a sample counts less, or zero
    float interferer;     ///< amplitude of another burst to allow for, or zero
    float measurement_noise, phase_noise, carrier_noise; ///< variances, for each bit
};

/// The factors of each pass of the Fourier transform but the last, which needs none.
struct Twiddles {
    static constexpr int size = 1024, passes = 4;
    alignas(32) float re[passes][3][size / 4 + 8], im[passes][3][size / 4 + 8];
};

struct Kernels {
    /// Power and gain are kept for cells of so many samples, as in a radar's cell-averaging detector.
    static constexpr int cell = 16;
    static constexpr int screen_span = 2048; ///< most positions that one call of screen() examines
    static constexpr int screen_reach = 128; ///< it reads from 3 samples before them to this many after
    static constexpr int pulse_taps = 6, delay_taps = 8;

    const char* name;

    /// out = in - dc, on a scale where full scale is one
    Damage (*convert)(SampleFormat format, const void* in, int n, Sum dc, View out);
    /// out = phasors of (scale * turns[i] + start + step * i) turns; `turns` may be null.
    void (*phasors)(const float* turns, float scale, float start, float step, int n, View out);
    /// out = a * conj(b); out may be a.
    void (*derotate)(View a, View b, int n, View out);
    /// out += factor * in
    void (*add_scaled)(View in, Sum factor, int n, View out);
    /// out = weights * in; out may be in.
    void (*weigh)(View in, const float* weights, int n, View out);
    /// out -= weights * in
    void (*subtract_weighed)(View in, const float* weights, int n, View out);
    /// The Fourier transform, not scaled. It overwrites `in`. With re and im swapped, it is the inverse.
    void (*transform)(View in, View out, const Twiddles& twiddles);

    float (*sum)(const float* a, int n);
    float (*dot)(const float* a, const float* b, int n);
    float (*energy)(View a, int n);
    /// The sum of a * conj(b).
    Sum (*correlate)(View a, View b, int n);
    void (*cell_powers)(View in, int cells, float* out);
    void (*cell_means)(const float* in, int cells, float* out);
    /// out[i] = scale times the power of in[i], smoothed with its neighbours by weights of 1/4, 1/2 and 1/4
    void (*smooth_powers)(View in, int n, float scale, float* out);
    /// Replaces each sample's power by the weight that takes it as far under its cell's limit as it was over.
    void (*limiting_weights)(const float* limits, int cells, float* powers);
    /// out = in / (in + rest)
    void (*shares_of)(const float* in, float rest, int n, float* out);
    /// The index of the first value over the threshold, or n.
    int (*first_above)(const float* in, int n, float threshold);
    /// The value that would have this index if the few values were sorted.
    float (*ranked)(const float* in, int n, int rank);

    /// out[i] = the sum of taps[j] * in[i + j]
    void (*delay)(const float* in, const float* taps, int n, float* out);
    /// out[i] = the sum of taps[i % 2][j] * in[i + 2 j], for n rounded up to a multiple of 8.
    void (*shape)(const float* in, const float (*taps)[pulse_taps], int n, float* out);
    /// Polyphase filtering at positions in 32.32 fixed point. `taps` is a multiple of 8.
    void (*resample)(View in, const float* bank, int phase_bits, int taps, std::uint64_t position,
                     std::uint64_t step, int n, View out);

    /// The screen is the search's cheap first stage: a differential correlator, which needs no carrier.
    /// Writes the candidates that score over the threshold, and returns their number.
    int (*screen)(View in, int n, int threshold, Candidate* out);
    /// As screen(), for the positions where a discriminator gives a sync word with few wrong bits. The score
    /// is the number of right ones.
    int (*discriminate)(View in, int n, int most_errors, Candidate* out);
    /// out[f] = the squared correlation of 72 samples with `word` at carrier offset f. Returns the largest.
    float (*match)(View in, View word, const CarrierBank& bank, float* out);

    /// Advances by one block.
    void (*advance)(Trellis& trellis, View samples);
};

/// The fastest that this processor runs, or the portable ones if the environment has UAT_KERNELS=portable.
const Kernels& kernels();

extern const Kernels portable_kernels; ///< SSE2 on x86-64, NEON on 64-bit ARM
extern const Kernels avx2_kernels;     ///< only on x86-64

} // namespace gr::uat::phy
