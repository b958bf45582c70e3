// SPDX-License-Identifier: GPL-3.0-or-later
#include "conversions.h"

#include "phy/names.h"
#include "phy/receiver.h"
#include "phy/timing/load_governor.h"

#include <pybind11/stl.h>

#include <cmath>
#include <deque>
#include <mutex>

using namespace gr::uat::phy;
using namespace py::literals;

namespace
{

/// Takes Python's buffers, gives Messages, and lets other threads run while it works.
class PythonReceiver
{
public:
    PythonReceiver(double sample_rate, const std::string& format, double channel_offset_hz, int antennas,
                   bool deep)
        : d_settings{sample_rate, format_named(format), channel_offset_hz, antennas}, d_receiver(d_settings)
    {
        d_receiver.set_deep(deep);
    }

    py::list push(const py::args& buffers)
    {
        if (int(buffers.size()) != d_settings.antennas)
            throw py::value_error("push() takes one buffer for each antenna");
        const std::size_t sample_bytes = bytes_per_sample(d_settings.format);
        std::deque<Memory> memories;
        std::vector<const void*> inputs;
        for (const py::handle& item : buffers) {
            const py::buffer buffer = item.cast<py::buffer>();
            const auto item_bytes = std::size_t(buffer.request().itemsize);
            if (item_bytes > sample_bytes || buffer.request().format == "d")
                throw py::value_error("the array's type does not fit the sample format");
            const Memory& memory = memories.emplace_back(buffer);
            if (memory.size() % sample_bytes || memory.size() != memories.front().size())
                throw py::value_error("push() takes whole samples, and as many from each antenna");
            inputs.push_back(memory.begin());
        }
        const std::size_t count = memories.front().size() / sample_bytes;
        return messages(unlocked([&] { return d_receiver.push(inputs.data(), count); }));
    }

    py::list finish()
    {
        return messages(unlocked([&] { return d_receiver.finish(); }));
    }

    void set_work_limit(double share)
    {
        unlocked([&] { d_receiver.set_work_limit(share); });
    }

    auto statistics()
    {
        return by_name(unlocked([&] { return d_receiver.statistics(); }));
    }

private:
    template <typename Work>
    std::invoke_result_t<Work> unlocked(Work work)
    {
        const py::gil_scoped_release others_may_run;
        const std::lock_guard guard(d_mutex);
        return work();
    }

    py::list messages(const std::vector<Reception>& receptions) const
    {
        py::list list;
        for (const auto& [message, measurement, antenna] : receptions) {
            MessageFields fields;
            fields[field::payload] = to_bytes(message.payload.data(), message.payload.size());
            fields[field::time_ns] = fields[field::stream_ns] =
                py::int_(std::llround(std::max(measurement.position, 0.0) * 1e9 / d_settings.sample_rate));
            fields[field::time_source] = py::str("stream");
            fields[field::time_error_ns] = py::float_(measurement.time_error_ns);
            fields[field::level_dbfs] = py::float_(measurement.level_dbfs);
            fields[field::ebn0_db] = py::float_(measurement.ebn0_db);
            fields[field::carrier_offset_hz] = py::float_(measurement.carrier_offset_hz);
            fields[field::corrected] = py::int_(message.corrected);
            if (d_settings.antennas > 1)
                fields[field::antenna] = py::int_(antenna);
            list.append(make_message(std::move(fields), message.deep));
        }
        return list;
    }

    InputSettings d_settings;
    Receiver d_receiver;
    std::mutex d_mutex;
};

} // namespace

void bind_phy_receiver(py::module_& module)
{
    py::class_<PythonReceiver>(module, "Receiver")
        .def(py::init<double, const std::string&, double, int, bool>(),
             "sample_rate"_a = InputSettings().sample_rate, "format"_a = "CF32H", "channel_offset_hz"_a = 0.0,
             "antennas"_a = 1, "deep"_a = false)
        .def("push", &PythonReceiver::push)
        .def("finish", &PythonReceiver::finish)
        .def("set_work_limit", &PythonReceiver::set_work_limit, "share"_a)
        .def("statistics", &PythonReceiver::statistics);
    py::class_<LoadGovernor>(module, "LoadGovernor")
        .def(py::init<>())
        .def("update", &LoadGovernor::update, "signal_s"_a, "spent_s"_a);
}
