// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <array>

namespace py = pybind11;

/// The fields of uat.message.Message, in its order.
namespace field
{
enum Index {
    payload,
    time_ns,
    time_source,
    time_error_ns,
    stream_ns,
    level_dbfs,
    ebn0_db,
    carrier_offset_hz,
    corrected,
    antenna,
    radio_ticks,
    count
};
} // namespace field

using MessageFields = std::array<py::object, field::count>;

/// Fills the named tuple directly: its Python constructor would cost as much as all the rest.
/// Fields left empty become None.
inline py::object make_message(MessageFields fields, bool deep = false)
{
    static PyObject* types[2] = {}; // guarded by the interpreter's lock, which an import may release
    PyObject*& type = types[deep];
    if (!type) {
        const py::module_ module = py::module_::import("gnuradio.uat.message");
        type = py::object(module.attr(deep ? "_DeepMessage" : "Message")).release().ptr();
    }
    auto message = py::reinterpret_steal<py::object>(
        PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type), field::count));
    if (!message)
        throw py::error_already_set();
    for (int i = 0; i < field::count; ++i)
        PyTuple_SET_ITEM(message.ptr(), i, (fields[i] ? fields[i].release() : py::none().release()).ptr());
    return message;
}

inline py::bytes to_bytes(const std::uint8_t* data, std::size_t size)
{
    return {reinterpret_cast<const char*>(data), size};
}

/// The memory of bytes, an array or any other contiguous buffer, for as long as this lives.
class Memory
{
public:
    explicit Memory(const py::buffer& buffer)
    {
        if (PyObject_GetBuffer(buffer.ptr(), &d_view, PyBUF_SIMPLE) != 0)
            throw py::error_already_set();
    }
    Memory(const Memory&) = delete;
    ~Memory() { PyBuffer_Release(&d_view); }

    const std::uint8_t* begin() const { return static_cast<const std::uint8_t*>(d_view.buf); }
    const std::uint8_t* end() const { return begin() + size(); }
    std::size_t size() const { return d_view.len; }

private:
    Py_buffer d_view;
};
