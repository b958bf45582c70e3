// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace gr::uat::phy
{
namespace
{

constexpr Kind kinds[] = {Kind::basic, Kind::long_, Kind::uplink};
constexpr int uplink_block_bytes = frame_bytes(Kind::uplink) / uplink_blocks;

ReedSolomon make_code(Kind kind)
{
    const int parity_bytes = frame_bytes(kind) - payload_bytes(kind);
    return {payload_bytes(kind) / blocks_of(kind), parity_bytes / blocks_of(kind)};
}

/// Only a basic message has payload type 0.
bool is_acceptable(Kind kind, const std::uint8_t* payload)
{
    if (kind != Kind::uplink && (payload[0] >> 3 == 0) != (kind == Kind::basic))
        return false;
    return std::any_of(payload, payload + payload_bytes(kind), [](auto byte) { return byte != 0; });
}

std::optional<Decoded> decode_as(Kind kind, const Bytes& frame)
{
    const ReedSolomon& code = code_of(kind);
    std::uint8_t payload[frame_bytes(Kind::uplink)];
    int corrected = 0;
    for (int block = 0; block < blocks_of(kind); ++block) {
        // Each block's parity is overwritten by the next block's data.
        std::uint8_t* word = payload + block * code.data_bytes();
        std::copy_n(frame.begin() + block * code.word_bytes(), code.word_bytes(), word);
        const std::optional<int> repaired = code.decode(word);
        if (!repaired)
            return std::nullopt;
        corrected += *repaired;
    }
    if (!is_acceptable(kind, payload))
        return std::nullopt;
    return Decoded{kind, Bytes(payload, payload + payload_bytes(kind)), corrected};
}

Bytes transpose_uplink(const Bytes& frame, int rows, int columns)
{
    if (frame.size() != frame_bytes(Kind::uplink))
        return frame;
    Bytes result(frame.size());
    for (int row = 0; row < rows; ++row)
        for (int column = 0; column < columns; ++column)
            result[column * rows + row] = frame[row * columns + column];
    return result;
}

} // namespace

const ReedSolomon& code_of(Kind kind)
{
    static const ReedSolomon codes[] = {make_code(kinds[0]), make_code(kinds[1]), make_code(kinds[2])};
    return codes[int(kind)];
}

Kind kind_of_payload(std::size_t bytes)
{
    for (Kind kind : kinds)
        if (bytes == std::size_t(payload_bytes(kind)))
            return kind;
    throw std::invalid_argument("a UAT payload has 18, 34 or 432 bytes, not " + std::to_string(bytes));
}

Kind kind_of_frame(std::size_t bytes)
{
    for (Kind kind : kinds)
        if (bytes == std::size_t(frame_bytes(kind)))
            return kind;
    throw std::invalid_argument("a UAT frame has 30, 48 or 552 bytes, not " + std::to_string(bytes));
}

Bytes encode(const Bytes& payload)
{
    const Kind kind = kind_of_payload(payload.size());
    const ReedSolomon& code = code_of(kind);
    Bytes frame(frame_bytes(kind));
    for (int block = 0; block < blocks_of(kind); ++block) {
        std::uint8_t* word = frame.data() + block * code.word_bytes();
        std::copy_n(payload.begin() + block * code.data_bytes(), code.data_bytes(), word);
        code.encode(word);
    }
    return frame;
}

std::optional<Decoded> decode(const Bytes& frame)
{
    const Kind kind = kind_of_frame(frame.size());
    std::optional<Decoded> decoded = decode_as(kind, frame);
    if (!decoded && kind == Kind::long_)
        return decode_as(Kind::basic, frame);
    return decoded;
}

int good_blocks(const Bytes& frame)
{
    Bytes blocks = frame;
    int count = 0;
    for (int block = 0; block < uplink_blocks; ++block)
        count += code_of(Kind::uplink).decode(&blocks.at(block * uplink_block_bytes)).has_value();
    return count;
}

Bytes as_sent(Bytes frame)
{
    if (frame.size() == frame_bytes(Kind::long_) && frame[0] >> 3 == 0)
        frame.resize(frame_bytes(Kind::basic));
    return frame;
}

Bytes interleave(const Bytes& frame) { return transpose_uplink(frame, uplink_blocks, uplink_block_bytes); }
Bytes deinterleave(const Bytes& frame) { return transpose_uplink(frame, uplink_block_bytes, uplink_blocks); }

} // namespace gr::uat::phy
