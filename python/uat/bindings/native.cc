// SPDX-License-Identifier: GPL-3.0-or-later
// gnuradio.uat._native: the C++ blocks.
#include <gnuradio/uat/cpfsk_demod.h>
#include <gnuradio/uat/cpfsk_mod.h>
#include <gnuradio/uat/iq_source.h>
#include <gnuradio/uat/receiver.h>
#include <gnuradio/uat/rs_decoder.h>
#include <gnuradio/uat/rs_encoder.h>
#include <gnuradio/uat/sync_detector.h>
#include <gnuradio/uat/uplink_deinterleaver.h>
#include <gnuradio/uat/uplink_interleaver.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

namespace py = pybind11;
using namespace py::literals;
using namespace gr::uat;

void bind_pdu(py::module_& module);

namespace
{

template <typename Block>
auto bind_block(py::module_& module, const char* name, const char* summary)
{
    return py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>(module, name, summary)
        .def("statistics", &Block::statistics, "Counts and measurements, by name.");
}

template <typename Block>
void bind_stage(py::module_& module, const char* name, const char* summary)
{
    bind_block<Block>(module, name, summary).def(py::init(&Block::make));
}

template <typename Block>
auto bind_sample_sink(py::module_& module, const char* name, const char* summary)
{
    return bind_block<Block>(module, name, summary)
        .def("set_channel_offset_hz", &Block::set_channel_offset_hz, "channel_offset_hz"_a)
        .def("channel_offset_hz", &Block::channel_offset_hz)
        .def("noise_spectrum", &Block::noise_spectrum,
             "The spectrum between bursts, before and after interference is removed.");
}

template <typename Input>
iq_source::sptr make_source(Input input, const std::string& format, std::int64_t offset, std::int64_t length,
                            double throttle_rate, int channels)
{
    return iq_source::make(input, format, offset, length, throttle_rate, channels);
}

} // namespace

PYBIND11_MODULE(_native, module)
{
    py::module_::import("gnuradio.gr"); // which declares the base classes
    bind_pdu(module);

    const py::arg_v sample_rate = "sample_rate"_a = 2083334.0, format = "format"_a = "CF32H";
    const py::arg_v offset = "offset"_a = 0, length = "length"_a = -1;
    const py::arg_v throttle_rate = "throttle_rate"_a = 0.0, channels = "channels"_a = 1;
    bind_block<iq_source>(module, "iq_source", "Reads IQ samples from a file or a pipe.")
        .def(py::init(&make_source<int>), "descriptor"_a, format, offset, length, throttle_rate, channels)
        .def(py::init(&make_source<std::filesystem::path>), "path"_a, format, offset, length, throttle_rate,
             channels)
        .def("set_throttle_rate", &iq_source::set_throttle_rate, "throttle_rate"_a)
        .def("throttle_rate", &iq_source::throttle_rate)
        .def("_unread", &iq_source::unread)
        .def("_take_copy", [](iq_source& self, std::size_t next) { return py::bytes(self.take_copy(next)); })
        .def("error", &iq_source::error, "Why reading ended early, or an empty string.");

    const py::arg_v channel_offset_hz = "channel_offset_hz"_a = 0.0;
    const py::arg_v live = "live"_a = false, time_source = "time_source"_a = "auto";
    bind_sample_sink<receiver>(module, "receiver",
                               "Receives UAT: from IQ samples to PDUs of corrected payloads.")
        .def(py::init(&receiver::make), sample_rate, format, channel_offset_hz, "antennas"_a = 1, live,
             time_source, "deep"_a = false)
        .def("set_deep", &receiver::set_deep, "deep"_a)
        .def("deep", &receiver::deep);
    bind_sample_sink<sync_detector>(module, "sync_detector",
                                    "Publishes the samples that follow each sync word.")
        .def(py::init(&sync_detector::make), sample_rate, format, channel_offset_hz, live, time_source);
    bind_stage<cpfsk_demod>(module, "cpfsk_demod", "Turns a burst's samples into bytes.");
    bind_stage<uplink_deinterleaver>(module, "uplink_deinterleaver", "Sorts an uplink into its six blocks.");
    bind_stage<rs_decoder>(module, "rs_decoder", "Corrects a frame, and publishes its payload.");

    bind_stage<rs_encoder>(module, "rs_encoder", "Adds Reed-Solomon parity to a payload.");
    bind_stage<uplink_interleaver>(module, "uplink_interleaver", "Puts an uplink in the order sent.");
    bind_block<cpfsk_mod>(module, "cpfsk_mod", "Sends frames as bursts of IQ samples.")
        .def(py::init(&cpfsk_mod::make), sample_rate, "mode"_a = "continuous", "amplitude"_a = 0.7,
             "start_ns"_a = -1, "length_tag"_a = "")
        .def("set_amplitude", &cpfsk_mod::set_amplitude, "amplitude"_a)
        .def("amplitude", &cpfsk_mod::amplitude);
}
