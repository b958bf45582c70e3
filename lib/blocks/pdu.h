// SPDX-License-Identifier: GPL-3.0-or-later
// The ports, keys and time format of the module's PDUs. docs/blocks.md says what each key means.
#pragma once

#include "phy/link/link.h"

#include <pmt/pmt.h>

#include <optional>
#include <stdexcept>

namespace gr::uat::pdu
{

struct Symbols {
    const pmt::pmt_t pdus = pmt::intern("pdus");

    const pmt::pmt_t kind = pmt::intern("kind");
    const pmt::pmt_t sync = pmt::intern("sync");
    const pmt::pmt_t rx_time = pmt::intern("rx_time");
    const pmt::pmt_t tx_time = pmt::intern("tx_time");
    const pmt::pmt_t time_source = pmt::intern("time_source");
    const pmt::pmt_t time_error_ns = pmt::intern("time_error_ns");
    const pmt::pmt_t stream_ns = pmt::intern("stream_ns");
    const pmt::pmt_t level_dbfs = pmt::intern("level_dbfs");
    const pmt::pmt_t ebn0_db = pmt::intern("ebn0_db");
    const pmt::pmt_t carrier_offset_hz = pmt::intern("carrier_offset_hz");
    const pmt::pmt_t corrected = pmt::intern("corrected");
    const pmt::pmt_t deep = pmt::intern("deep");
    const pmt::pmt_t antenna = pmt::intern("antenna");
    const pmt::pmt_t radio_ticks = pmt::intern("radio_ticks");

    const pmt::pmt_t stream = pmt::intern("stream");
    const pmt::pmt_t system = pmt::intern("system");
    const pmt::pmt_t radio = pmt::intern("radio");

    const pmt::pmt_t basic = pmt::intern("basic");
    const pmt::pmt_t long_ = pmt::intern("long");
    const pmt::pmt_t uplink = pmt::intern("uplink");
    const pmt::pmt_t adsb = pmt::intern("adsb");

    const pmt::pmt_t& of(phy::Kind k) const
    {
        return k == phy::Kind::basic ? basic : k == phy::Kind::long_ ? long_ : uplink;
    }
    const pmt::pmt_t& of(phy::Sync s) const { return s == phy::Sync::adsb ? adsb : uplink; }
};

inline const Symbols& symbols()
{
    static const Symbols all;
    return all;
}

constexpr std::int64_t second_ns = 1'000'000'000;

/// UHD's pair of whole and fractional seconds. It cannot be negative, so an earlier time becomes 0.
inline pmt::pmt_t from_time(std::int64_t ns)
{
    ns = std::max<std::int64_t>(ns, 0);
    return pmt::make_tuple(pmt::from_uint64(ns / second_ns), pmt::from_double(double(ns % second_ns) * 1e-9));
}

/// Takes a tuple as UHD's tags have it, or a pair as its commands do. Throws for anything else.
inline std::int64_t to_time(const pmt::pmt_t& time)
{
    const bool tuple = time->is_tuple() && pmt::length(time) == 2;
    if (!tuple && !time->is_pair())
        throw std::invalid_argument("a time is a pair of whole and fractional seconds");
    const std::uint64_t seconds = pmt::to_uint64(tuple ? pmt::tuple_ref(time, 0) : pmt::car(time));
    const double fraction = pmt::to_double(tuple ? pmt::tuple_ref(time, 1) : pmt::cdr(time));
    if (seconds > 9'000'000'000 || !(fraction >= 0 && fraction <= 1))
        throw std::invalid_argument("a time is out of range");
    return std::int64_t(seconds) * second_ns + std::int64_t(fraction * 1e9 + 0.5);
}

/// Calls visit(key, value) for each entry. Throws if it is not a dict.
template <typename Visit>
void for_each_entry(pmt::pmt_t dict, Visit visit)
{
    for (; !dict->is_null(); dict = pmt::cdr(dict)) {
        const pmt::pmt_t entry = pmt::car(dict);
        visit(pmt::car(entry), pmt::cdr(entry));
    }
}

/// A PDU's dict. Throws if the message is not a dict paired with something.
inline pmt::pmt_t metadata(const pmt::pmt_t& message)
{
    if (message && message->is_pair() && !message->is_dict())
        if (pmt::pmt_t dict = pmt::car(message); dict->is_null() || dict->is_dict())
            return dict;
    throw std::invalid_argument("the message is not a PDU");
}

/// A PDU's u8vector. Throws if it has none.
inline phy::Bytes bytes(const pmt::pmt_t& message)
{
    const pmt::pmt_t vector = pmt::cdr(message);
    if (!vector->is_u8vector())
        throw std::invalid_argument("the PDU does not hold bytes");
    return pmt::length(vector) ? pmt::u8vector_elements(vector) : phy::Bytes();
}

inline pmt::pmt_t make(const pmt::pmt_t& dict, const phy::Bytes& data)
{
    return pmt::cons(dict, pmt::init_u8vector(data.size(), data));
}

inline std::optional<pmt::pmt_t> find(const pmt::pmt_t& dict, const pmt::pmt_t& key)
{
    const pmt::pmt_t entry = pmt::assq(key, dict);
    return entry->is_pair() ? std::optional(pmt::cdr(entry)) : std::nullopt;
}

/// A PDU that sends nothing, but promises that no later one will be for an earlier time.
inline bool is_time_mark(const pmt::pmt_t& dict, const phy::Bytes& data)
{
    return data.empty() && find(dict, symbols().tx_time);
}

} // namespace gr::uat::pdu
