// SPDX-License-Identifier: GPL-3.0-or-later
#include "slicer.h"

namespace gr::uat::phy
{

Bytes slice(View x, Sync sync, const Waveform& w)
{
    constexpr int block_bytes = 12, bits = 8 * block_bytes;
    static_assert(frame_bytes(Kind::long_) % block_bytes == 0 &&
                  frame_bytes(Kind::uplink) % block_bytes == 0);
    // At a high index a whole bit turns the phase by half a turn, either way, so only its middle half is
    // used.
    constexpr double highest_whole_bit_index = 0.75;
    const int lag = w.index < highest_whole_bit_index ? 2 : 1;
    const float cosine = float(std::cos(w.carrier * lag / 2)), sine = float(std::sin(w.carrier * lag / 2));
    Bytes frame(frame_bytes(longest(sync)));
    Scratch<2 * bits + 8> edges, turns;
    for (std::size_t first = 0; first < frame.size(); first += block_bytes) {
        interpolate(x, w.sample_of(sync_bits + 8.0 * first + bits / 2) - bits - lag / 2.0, 2 * bits + 8,
                    edges, lag == 2);
        kernels().derotate(edges + lag, edges, 2 * bits, turns);
        for (int i = 0; i < block_bytes; i++) {
            unsigned byte = 0;
            for (int k = 16 * i; k < 16 * i + 16; k += 2)
                byte = byte << 1 | (turns.im[k] * cosine > turns.re[k] * sine);
            frame[first + i] = std::uint8_t(byte);
        }
    }
    return frame;
}

Bytes discriminate(View x, Sync sync)
{
    Bytes frame(frame_bytes(longest(sync)));
    int i = 2 * sync_bits;
    for (std::uint8_t& byte : frame)
        for (const int end = i + 16; i < end; i += 2)
            byte = std::uint8_t(byte << 1 | (x.im[i + 1] * x.re[i] > x.re[i + 1] * x.im[i]));
    return frame;
}

} // namespace gr::uat::phy
