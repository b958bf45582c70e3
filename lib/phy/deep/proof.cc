// SPDX-License-Identifier: GPL-3.0-or-later
#include "proof.h"

#include "phy/fec/fec.h"
#include "surprise.h"

namespace gr::uat::phy
{
namespace
{

/// A frame that is moved by more bytes than this shares nothing with its sync word's samples.
constexpr int most_shift = 6;
/// Two readings of a burst are compared over so many samples, which hold both sync words and fix the phase.
constexpr int compared = 256;

/// The codeword that a frame becomes if its sync word lay so many bytes later, or earlier. That takes zeros
/// at the end that is cut off.
std::optional<Bytes> shifted(Bytes frame, int bytes)
{
    const auto cut = bytes > 0 ? frame.begin() : frame.end() + bytes;
    if (std::any_of(cut, cut + std::abs(bytes), [](auto byte) { return byte != 0; }))
        return std::nullopt;
    std::rotate(frame.begin(), bytes > 0 ? cut + bytes : cut, frame.end());
    return frame;
}

/// The log-likelihood of the first samples, in bits, if a burst began at this one.
float likelihood(View x, const Waveform& w, Sync sync, const Bytes& frame, int start)
{
    const int skipped = std::max(start, 0), n = compared - skipped;
    float counts[compared], by_time[compared], by_shape[compared];
    Scratch<compared> signal;
    PhasePath(sync, frame).trace(w, skipped - start, n, {counts, by_time, by_shape, signal});
    const float match = std::abs(correlation(x + skipped, signal, n));
    return float(n * (2 * std::sqrt(w.power()) * match - w.power()) / w.noise / std::log(2));
}

/// The codes are cyclic, so a frame that is read some bytes early or late may be another codeword, and no
/// random one. Only the sync word tells the two apart.
float margin_over_shifts(View x, const Waveform& w, Sync sync, const Bytes& frame)
{
    constexpr int byte_samples = 16;
    float best_other = -INFINITY;
    for (int bytes = -most_shift; bytes <= most_shift; bytes++)
        if (const std::optional<Bytes> other = bytes ? shifted(frame, bytes) : std::nullopt)
            best_other = std::max(best_other, likelihood(x, w, sync, *other, bytes * byte_samples));
    return best_other == -INFINITY ? INFINITY : likelihood(x, w, sync, frame, 0) - best_other;
}

} // namespace

float proof_margin(View x, const Waveform& waveform, Kind kind, const Bytes& frame)
{
    const int blocks = blocks_of(kind), parity_bits = 8 * (frame_bytes(kind) - payload_bytes(kind)) / blocks;
    std::vector<float> margins(blocks, float(parity_bits));
    const std::vector<float> bits = surprise(x, sync_of(kind), waveform, frame);
    for (std::size_t byte = 0; byte < bits.size(); byte++)
        margins[byte % blocks] -= bits[byte];
    return std::min(*std::min_element(margins.begin(), margins.end()),
                    margin_over_shifts(x, waveform, sync_of(kind), frame));
}

} // namespace gr::uat::phy
