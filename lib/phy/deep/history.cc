// SPDX-License-Identifier: GPL-3.0-or-later
#include "history.h"

#include "phy/fec/fec.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::uat::phy
{
namespace
{

/// Beyond these, the first to be heard is the first to be forgotten.
constexpr int most_aircraft = 1024, most_stations = 64;
constexpr int types_per_aircraft = 2; ///< of long message, in most equipment classes

// The layouts of Doc 9861 Part I, 2.1 and 2.2.1.
constexpr std::uint32_t address_mask = 0x07FFFFFF; ///< with its qualifier, and without the payload type
constexpr std::uint32_t whole_mask = 0xFFFFFFFF;   ///< with the type; of an uplink, the station's latitude
constexpr int state_vector_end = 17;               ///< the bytes before it mean the same in each type
constexpr int uplink_header_bytes = 8;             ///< after which come frames, and then zeros

/// No prior is stronger, in nats, so that clear samples can always overrule it.
constexpr float most_trust = 4;
/// The rates of change follow about so many of the latest messages.
constexpr float remembered_comparisons = 500;
/// The share of the detector's bits that are wrong, where deep decoding can just succeed.
constexpr float bit_error_rate = 0.1f;
/// A sender is considered if no more of its bits differ. One in a thousand others comes so near by chance.
constexpr int most_sender_errors = 5;
/// Zero fill is believed if it is so much likelier than random bytes, in nats.
constexpr float least_fill_evidence = 20;

bool bit_of(const std::uint8_t* bytes, int bit) { return bytes[bit / 8] >> (7 - bit % 8) & 1; }

/// What it says for a guess, in nats, that a bit was detected as foretold, or otherwise.
float evidence(bool agrees, float change_rate)
{
    const float differs = change_rate + bit_error_rate - 2 * change_rate * bit_error_rate;
    return std::log(2 * (agrees ? 1 - differs : differs));
}

/// Most uplinks end in zeros, and a block that has only zeros has zeros for its parity too.
bool foretell_fill(const Bytes& blocks, std::vector<float>& priors)
{
    const ReedSolomon& code = code_of(Kind::uplink);
    const float for_zero = evidence(true, 0), for_one = evidence(false, 0);
    const auto in_frame = [&](int byte) {
        return byte / code.data_bytes() * code.word_bytes() + byte % code.data_bytes();
    };
    int start = payload_bytes(Kind::uplink);
    float sum = 0, best = least_fill_evidence;
    for (int byte = start - 1; byte >= uplink_header_bytes; byte--) {
        const int ones = __builtin_popcount(blocks[in_frame(byte)]);
        sum += float(ones) * for_one + float(8 - ones) * for_zero;
        if (sum > best)
            best = sum, start = byte;
    }
    if (start == payload_bytes(Kind::uplink))
        return false;
    const int block = start / code.data_bytes(), parity = block * code.word_bytes() + code.data_bytes();
    std::fill(priors.begin() + 8 * in_frame(start), priors.end(), -most_trust);
    if (start % code.data_bytes() != 0)
        std::fill(priors.begin() + 8 * parity, priors.begin() + 8 * (block + 1) * code.word_bytes(), 0.0f);
    return true;
}

std::vector<float> in_order_sent(const std::vector<float>& priors)
{
    const int block_bytes = code_of(Kind::uplink).word_bytes();
    std::vector<float> sent(priors.size());
    for (int byte = 0; byte < frame_bytes(Kind::uplink); byte++)
        std::copy_n(&priors[8 * byte], 8,
                    &sent[8 * (byte % block_bytes * uplink_blocks + byte / block_bytes)]);
    return sent;
}

} // namespace

History::Memory::Memory(int bytes, std::uint32_t sender_mask, int capacity)
    : d_bytes(bytes), d_sender_mask(sender_mask), d_capacity(capacity), d_changes(8 * bytes)
{
}

std::uint32_t History::Memory::sender_of(const Bytes& p) const
{
    return (std::uint32_t(p[0]) << 24 | p[1] << 16 | p[2] << 8 | p[3]) & d_sender_mask;
}

/// Krichevsky and Trofimov's estimate, which is a half until something is known.
float History::Memory::change_rate(int bit) const { return (d_changes[bit] + 0.5f) / (d_comparisons + 1); }

void History::Memory::remember(const Bytes& payload)
{
    std::size_t i = std::find(d_senders.begin(), d_senders.end(), sender_of(payload)) - d_senders.begin();
    if (i < d_senders.size()) {
        constexpr float kept = 1 - 1 / remembered_comparisons;
        d_comparisons = kept * d_comparisons + 1;
        for (int bit = 0; bit < 8 * d_bytes; bit++) {
            const bool changed = bit_of(payload.data(), bit) != bit_of(&d_payloads[i * d_bytes], bit);
            d_changes[bit] = std::max(kept * d_changes[bit] + changed, 1 / remembered_comparisons);
        }
    } else if (i < d_capacity) {
        d_senders.resize(i + 1), d_payloads.resize((i + 1) * d_bytes);
    } else {
        i = std::exchange(d_oldest, (d_oldest + 1) % d_capacity);
    }
    d_senders[i] = sender_of(payload);
    std::copy_n(payload.begin(), d_bytes, &d_payloads[i * d_bytes]);
}

bool History::Memory::foretell(const Bytes& detected, int first_byte, std::vector<float>& priors) const
{
    const std::uint32_t sender = sender_of(detected);
    const std::uint8_t* best = nullptr;
    float most = 0;
    for (std::size_t i = 0; i < d_senders.size(); i++) {
        if (__builtin_popcount(d_senders[i] ^ sender) > most_sender_errors)
            continue;
        const std::uint8_t* last = &d_payloads[i * d_bytes];
        float sum = 0;
        for (int bit = 8 * first_byte; bit < 8 * d_bytes; bit++)
            sum += evidence(bit_of(detected.data(), bit) == bit_of(last, bit), change_rate(bit));
        if (sum > most)
            most = sum, best = last;
    }
    for (int bit = 8 * first_byte; best && bit < 8 * d_bytes; bit++) {
        const float trust = std::clamp(std::log(1 / change_rate(bit) - 1), -most_trust, most_trust);
        priors[bit] = bit_of(best, bit) ? trust : -trust;
    }
    return best;
}

History::History()
    : d_state_vectors(state_vector_end, address_mask, most_aircraft),
      d_long_messages(payload_bytes(Kind::long_), whole_mask, types_per_aircraft * most_aircraft),
      d_headers(uplink_header_bytes, whole_mask, most_stations)
{
}

void History::remember(const Bytes& payload)
{
    const Kind kind = kind_of_payload(payload.size());
    (kind == Kind::uplink ? d_headers : d_state_vectors).remember(payload);
    if (kind == Kind::long_)
        d_long_messages.remember(payload);
}

std::vector<float> History::priors(const Bytes& frame) const
{
    std::vector<float> priors(8 * frame.size());
    if (kind_of_frame(frame.size()) == Kind::uplink) {
        const Bytes blocks = deinterleave(frame);
        const bool known = d_headers.foretell(blocks, 0, priors), filled = foretell_fill(blocks, priors);
        return known || filled ? in_order_sent(priors) : std::vector<float>();
    }
    if (!d_state_vectors.foretell(frame, 0, priors))
        return {};
    d_long_messages.foretell(frame, state_vector_end, priors);
    return priors;
}

} // namespace gr::uat::phy
