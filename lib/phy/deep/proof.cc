// SPDX-License-Identifier: GPL-3.0-or-later
#include "proof.h"

#include "phy/fec/fec.h"
#include "surprise.h"

namespace gr::uat::phy
{
namespace
{

constexpr int word_samples = 2 * sync_bits, byte_samples = 16;

/// The log-likelihood of the sync word's samples against silence, in bits, if a burst began at this sample.
float likelihood(View x, const Waveform& w, const PhasePath& path, int start)
{
    const int silent = std::max(start, 0), n = word_samples - silent;
    if (n <= 0)
        return 0;
    float counts[word_samples], by_time[word_samples], by_shape[word_samples];
    Scratch<word_samples> signal;
    path.trace(w, silent - start, n, {counts, by_time, by_shape, signal});
    const float match = std::abs(correlation(x + silent, signal, n));
    return float(n * (2 * std::sqrt(w.power()) * match - w.power()) / w.noise / std::log(2));
}

/// The codes are cyclic. So a frame that begins or ends with zeros may be another codeword, read some bytes
/// early or late, and that is no matter of chance. Only the sync word tells the two apart.
float margin_over_shifts(View x, const Waveform& w, Sync sync, const Bytes& frame)
{
    const auto is_set = [](std::uint8_t byte) { return byte != 0; };
    const int leading = int(std::find_if(frame.begin(), frame.end(), is_set) - frame.begin());
    const int trailing = int(std::find_if(frame.rbegin(), frame.rend(), is_set) - frame.rbegin());
    float best_other = -INFINITY;
    for (int shift = -trailing; shift <= leading; shift++) {
        if (shift == 0)
            continue;
        Bytes other = frame;
        std::rotate(other.begin(), (shift > 0 ? other.begin() : other.end()) + shift, other.end());
        best_other = std::max(best_other, likelihood(x, w, {sync, other}, shift * byte_samples));
    }
    return likelihood(x, w, {sync, {}}, 0) - best_other;
}

} // namespace

float proof_margin(View x, const Waveform& waveform, float noise_floor, Kind kind, const Bytes& frame)
{
    const int blocks = blocks_of(kind), parity_bits = 8 * (frame_bytes(kind) - payload_bytes(kind)) / blocks;
    std::vector<float> margins(blocks, float(parity_bits));
    const std::vector<float> bits = surprise(x, sync_of(kind), waveform, noise_floor, frame);
    for (std::size_t byte = 0; byte < bits.size(); byte++)
        margins[byte % blocks] -= bits[byte];
    return std::min(*std::min_element(margins.begin(), margins.end()),
                    margin_over_shifts(x, waveform, sync_of(kind), frame));
}

} // namespace gr::uat::phy
