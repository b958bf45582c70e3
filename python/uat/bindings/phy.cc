// SPDX-License-Identifier: GPL-3.0-or-later
// gnuradio.uat._phy: the physical layer without a flowgraph. _phy.pyi documents it.
#include "conversions.h"

#include "phy/fec/fec.h"
#include "phy/transmit/modulator.h"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

using namespace gr::uat::phy;
using namespace py::literals;

void bind_phy_receiver(py::module_& module);

namespace
{

Bytes bytes_of(const py::buffer& buffer)
{
    const Memory memory(buffer);
    return {memory.begin(), memory.end()};
}

template <Bytes (*function)(const Bytes&)>
py::bytes on_bytes(const py::buffer& input)
{
    const Bytes output = function(bytes_of(input));
    return to_bytes(output.data(), output.size());
}

py::object decode_frame(const py::buffer& frame)
{
    const std::optional<Decoded> decoded = decode(bytes_of(frame));
    if (!decoded)
        return py::none();
    MessageFields fields;
    fields[field::payload] = to_bytes(decoded->payload.data(), decoded->payload.size());
    fields[field::corrected] = py::int_(decoded->corrected);
    return make_message(std::move(fields));
}

Sync sync_named(const std::string& name)
{
    if (name != "adsb" && name != "uplink")
        throw py::value_error("the sync word is adsb or uplink, not " + name);
    return name == "adsb" ? Sync::adsb : Sync::uplink;
}

Pulse::Shape shape_named(const std::string& name)
{
    if (name == "raised_cosine")
        return Pulse::Shape::raised_cosine;
    if (name == "gaussian")
        return Pulse::Shape::gaussian;
    if (name == "rectangular")
        return Pulse::Shape::rectangular;
    throw py::value_error("the pulse is raised_cosine, gaussian or rectangular, not " + name);
}

/// Keeps the last one, since its table takes longer to make than a burst.
const Modulator& modulator_for(const Pulse& pulse)
{
    static Pulse last;
    static Modulator modulator(last);
    if (pulse.shape != last.shape || pulse.bandwidth != last.bandwidth) {
        modulator = Modulator(pulse);
        last = pulse;
    }
    return modulator;
}

void add_burst(py::array samples, const py::buffer& frame, double sample_rate, double position,
               double amplitude, double phase, double carrier_offset_hz, double index,
               double bit_rate_error_ppm, double ramp_bits, const std::string& pulse, double rolloff,
               const std::optional<std::string>& sync)
{
    using Samples = py::array_t<std::complex<float>, py::array::c_style>;
    if (!py::isinstance<Samples>(samples) || samples.ndim() != 1 || !samples.writeable())
        throw py::value_error("samples must be a writable, contiguous, one-dimensional array of complex64");
    const Bytes bytes = bytes_of(frame);
    modulator_for({shape_named(pulse), rolloff})
        .add_burst(static_cast<std::complex<float>*>(samples.mutable_data()), samples.size(),
                   sync ? sync_named(*sync) : sync_of(kind_of_frame(bytes.size())), bytes,
                   {sample_rate, position, amplitude, phase, carrier_offset_hz, index, bit_rate_error_ppm,
                    ramp_bits});
}

} // namespace

PYBIND11_MODULE(_phy, module)
{
    module.attr("BIT_RATE") = bit_rate;
    module.attr("SYNC_BITS") = sync_bits;
    module.attr("ADSB_SYNC_WORD") = adsb_sync_word;
    module.attr("MIN_SAMPLE_RATE") = min_sample_rate;
    module.attr("MAX_SAMPLE_RATE") = max_sample_rate;

    module.def("encode", on_bytes<encode>, "payload"_a);
    module.def("decode", decode_frame, "frame"_a);
    module.def("interleave", on_bytes<interleave>, "frame"_a);
    module.def("deinterleave", on_bytes<deinterleave>, "frame"_a);

    const Emission usual;
    module.def("add_burst", add_burst, "samples"_a.noconvert(), "frame"_a, "sample_rate"_a, "position"_a,
               "amplitude"_a = usual.amplitude, "phase"_a = usual.phase,
               "carrier_offset_hz"_a = usual.carrier_offset_hz, "index"_a = usual.index, py::kw_only(),
               "bit_rate_error_ppm"_a = usual.bit_rate_error_ppm, "ramp_bits"_a = usual.ramp_bits,
               "pulse"_a = "raised_cosine", "rolloff"_a = Pulse().bandwidth, "sync"_a = py::none());
    bind_phy_receiver(module);
}
