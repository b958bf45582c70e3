// SPDX-License-Identifier: GPL-3.0-or-later
// Between PDUs and Python's values, at a tenth of the cost of pmt.to_python. pdu.py documents it.
#include "conversions.h"

#include "blocks/outlet.h"
#include "blocks/pdu.h"
#include "phy/fec/fec.h"

#include <gnuradio/basic_block.h>

using namespace gr::uat;
using namespace py::literals;
using pmt::pmt_t;

namespace
{

/// Gives PMT's own exceptions, which are of many types, as ValueError.
template <typename Work>
auto checked(Work work)
{
    try {
        return work();
    } catch (const std::logic_error& error) {
        throw py::value_error(std::string("malformed PDU: ") + error.what());
    }
}

pmt_t as_pmt(const py::handle& object)
{
    if (!py::isinstance<pmt::pmt_base>(object))
        throw py::value_error("a PDU must be a PMT");
    return object.cast<pmt_t>();
}

bool is_time(const pmt_t& key) { return key == pdu::symbols().rx_time || key == pdu::symbols().tx_time; }

py::bytes payload_of(const pmt_t& message)
{
    const pmt_t vector = pmt::cdr(message);
    if (!vector->is_u8vector())
        throw std::invalid_argument("it does not hold bytes");
    std::size_t size = 0;
    const std::uint8_t* data = pmt::u8vector_elements(vector, size);
    return to_bytes(data, size);
}

py::object to_integer(const pmt_t& value)
{
    return value->is_uint64() ? py::int_(pmt::to_uint64(value)) : py::int_(pmt::to_long(value));
}

py::object to_value(const pmt_t& value)
{
    if (value->is_real())
        return py::float_(pmt::to_double(value));
    if (value->is_integer() || value->is_uint64())
        return to_integer(value);
    if (value->is_symbol())
        return py::str(pmt::symbol_to_string(value));
    if (value->is_bool())
        return py::bool_(pmt::to_bool(value));
    return py::module_::import("pmt").attr("to_python")(value);
}

pmt_t from_integer(const py::int_& value)
{
    if (value < py::int_(LONG_MIN) || value > py::int_(UINT64_MAX))
        throw py::value_error("an integer in a PDU must fit in 64 bits");
    return value <= py::int_(LONG_MAX) ? pmt::from_long(value.cast<long>())
                                       : pmt::from_uint64(value.cast<std::uint64_t>());
}

pmt_t from_value(const pmt_t& key, const py::handle& value)
{
    if (is_time(key) && PyIndex_Check(value.ptr())) {
        const auto ns = py::int_(py::reinterpret_borrow<py::object>(value));
        if (ns < py::int_(0) || ns > py::int_(9'000'000'000 * pdu::second_ns))
            throw py::value_error("a time in a PDU must lie between 1970 and 2255");
        return pdu::from_time(ns.cast<std::int64_t>());
    }
    if (py::isinstance<py::bool_>(value))
        return pmt::from_bool(value.cast<bool>());
    if (py::isinstance<py::float_>(value) && !is_time(key))
        return pmt::from_double(value.cast<double>());
    if (py::isinstance<py::str>(value))
        return pmt::intern(value.cast<std::string>());
    if (py::isinstance<pmt::pmt_base>(value))
        return value.cast<pmt_t>();
    if (is_time(key))
        throw py::value_error("give a time as whole nanoseconds");
    if (py::isinstance<py::int_>(value))
        return from_integer(py::reinterpret_borrow<py::int_>(value));
    return py::module_::import("pmt").attr("to_pmt")(value).cast<pmt_t>();
}

pmt_t pack(const py::dict& meta, const py::buffer& data)
{
    pmt_t dict = pmt::make_dict();
    for (const auto& [name, value] : meta)
        if (!value.is_none()) {
            const pmt_t key = pmt::intern(py::str(name));
            dict = pmt::acons(key, from_value(key, value), dict);
        }
    const Memory memory(data);
    return pdu::make(dict, {memory.begin(), memory.end()});
}

py::tuple unpack(const pmt_t& message)
{
    py::dict meta;
    pdu::for_each_entry(pdu::metadata(message), [&](const pmt_t& key, const pmt_t& value) {
        meta[py::str(pmt::symbol_to_string(key))] =
            is_time(key) ? py::int_(pdu::to_time(value)) : to_value(value);
    });
    return py::make_tuple(meta, payload_of(message));
}

/// Not finite means unknown. Beyond the limits, the outputs could not show it or sum it.
py::object to_finite(const pmt_t& value, double low, double high)
{
    const double number = pmt::to_double(value);
    if (!std::isfinite(number))
        return {};
    if (number < low || number > high)
        throw std::invalid_argument("a measurement is out of range");
    return py::float_(number);
}

py::object to_count(const pmt_t& value, std::uint64_t most = UINT64_MAX)
{
    const std::uint64_t count = pmt::to_uint64(value);
    if (count > most)
        throw std::invalid_argument("a count is out of range");
    return py::int_(count);
}

py::object to_time_source(const pmt_t& value)
{
    const std::string name = pmt::symbol_to_string(value);
    for (const char* known : {"stream", "system", "radio", "uplink", "log"})
        if (name == known)
            return py::str(name);
    throw std::invalid_argument("the time source is unknown");
}

py::object to_message(const pmt_t& message)
{
    const pdu::Symbols& s = pdu::symbols();
    const pmt_t dict = pdu::metadata(message);
    MessageFields fields;
    fields[field::payload] = payload_of(message);
    fields[field::corrected] = py::int_(0);
    bool deep = false;
    phy::kind_of_payload(PyBytes_GET_SIZE(fields[field::payload].ptr()));
    pdu::for_each_entry(dict, [&](const pmt_t& key, const pmt_t& value) {
        if (key == s.rx_time)
            fields[field::time_ns] = py::int_(pdu::to_time(value));
        else if (key == s.time_source)
            fields[field::time_source] = to_time_source(value);
        else if (key == s.time_error_ns)
            fields[field::time_error_ns] = to_finite(value, 0, 1e18);
        else if (key == s.stream_ns)
            fields[field::stream_ns] = to_integer(value);
        else if (key == s.level_dbfs)
            fields[field::level_dbfs] = to_finite(value, -1000, 1000);
        else if (key == s.ebn0_db)
            fields[field::ebn0_db] = to_finite(value, -1000, 1000);
        else if (key == s.carrier_offset_hz)
            fields[field::carrier_offset_hz] = to_finite(value, -1e9, 1e9);
        else if (key == s.corrected)
            fields[field::corrected] = to_count(value, 9999);
        else if (key == s.antenna && !value->is_symbol()) // a transmitter's antenna has a name instead
            fields[field::antenna] = to_count(value);
        else if (key == s.radio_ticks)
            fields[field::radio_ticks] = to_count(value);
        else if (key == s.deep)
            deep = pmt::eq(value, pmt::PMT_T);
    });
    return make_message(std::move(fields), deep);
}

py::tuple take_messages(const gr::basic_block_sptr& block, const pmt_t& port, pmt_t message,
                        std::size_t limit)
{
    py::list messages, faults;
    if (!message)
        message = block->delete_head_nowait(port);
    for (std::size_t taken = 1; message; ++taken) {
        try {
            messages.append(checked([&] { return to_message(message); }));
        } catch (const py::value_error& error) {
            faults.append(py::bytes(error.what()).attr("decode")("utf-8", "replace"));
        }
        message = taken < limit ? block->delete_head_nowait(port) : nullptr;
    }
    return py::make_tuple(messages, faults);
}

} // namespace

void bind_pdu(py::module_& module)
{
    module.def("pack", pack, "meta"_a, "data"_a);
    module.def(
        "unpack", [](const py::handle& message) { return checked([&] { return unpack(as_pmt(message)); }); },
        "pdu"_a);
    module.def(
        "to_message",
        [](const py::handle& message) { return checked([&] { return to_message(as_pmt(message)); }); },
        "pdu"_a);
    module.def("has_room", has_room, "producer"_a);
    module.def("take_messages", take_messages, "block"_a.none(false), "port"_a.none(false), "first"_a,
               "limit"_a);
}
