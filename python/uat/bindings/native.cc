// SPDX-License-Identifier: GPL-3.0-or-later
// gnuradio.uat._native: the C++ blocks.
#include <pybind11/pybind11.h>

namespace py = pybind11;

void bind_pdu(py::module_& module);

PYBIND11_MODULE(_native, module)
{
    py::module_::import("gnuradio.gr"); // which declares the base classes
    bind_pdu(module);
}
