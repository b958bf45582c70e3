// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_sink.h"

#include "pdu.h"

#include "phy/front_end/front_end.h"
#include "phy/names.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <ctime>

namespace gr::uat
{
namespace
{

using namespace std::chrono_literals;

constexpr auto pause = 22ms;         // longer than a radio's gaps, since peeking costs CPU
constexpr double progress_s = 0.007; // twice this much signal pushes out all that was held back
constexpr unsigned idle_ms = 250;    // the scheduler's own interval

const std::string& checked_time_source(const std::string& name)
{
    if (name != "auto" && name != "stream" && name != "system" && name != "radio")
        throw std::invalid_argument("the time source is auto, stream, system or radio, not " + name);
    return name;
}

std::vector<pmt::pmt_t> joined(std::vector<pmt::pmt_t> first, const std::vector<pmt::pmt_t>& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::int64_t system_ns()
{
    return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

/// Unlike std::chrono::steady_clock, this goes on while the computer sleeps.
std::int64_t steady_ns()
{
    timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return std::int64_t(now.tv_sec) * pdu::second_ns + now.tv_nsec;
}

} // namespace

SampleSink::SampleSink(const phy::InputSettings& settings, bool live, const std::string& time_source,
                       std::size_t live_queue)
    : d_settings(settings), d_channel_offset_hz(settings.channel_offset_hz), d_live(live),
      d_live_queue(live_queue),
      d_follows_tags(checked_time_source(time_source) == "auto" || time_source == "radio"),
      d_follows_arrivals(time_source == "auto" ? live : time_source != "stream"), d_outlet(*this),
      d_clock(settings.sample_rate)
{
    set_tag_propagation_policy(TPP_DONT);
}

gr::io_signature::sptr SampleSink::signature_of(const phy::InputSettings& settings)
{
    if (settings.antennas != 1 && settings.antennas != 2)
        throw std::invalid_argument("a receiver has 1 or 2 antennas");
    return gr::io_signature::make(settings.antennas, settings.antennas,
                                  phy::bytes_per_sample(settings.format));
}

void SampleSink::request_channel_offset(double hz)
{
    phy::check({d_settings.sample_rate, d_settings.format, hz});
    d_channel_offset_hz = hz;
}

bool SampleSink::start()
{
    if (std::exchange(d_ended, false)) {
        restart();
        d_clock = phy::SampleClock(d_settings.sample_rate);
        d_pacing = {};
        d_samples = d_samples_at_peek = d_samples_at_progress = 0;
    }
    d_progress = d_worked = Clock::now();
    return true;
}

bool SampleSink::stop()
{
    // This may be a lock() rather than the end, so the stream is left open.
    if (!d_ended) {
        const int count = available().first;
        publish(read_items(count));
        consume_each(count);
        d_held = 0;
        publish(peek());
    }
    return true;
}

std::pair<int, bool> SampleSink::available() const
{
    int count = INT_MAX, final_count = INT_MAX;
    for (int i = 0; i < d_settings.antennas; ++i) {
        const gr::buffer_reader_sptr input = detail()->input(i);
        const gr::thread::scoped_lock guard(*input->mutex());
        const bool done = input->done(); // first: nothing is written after it is set
        const int items = input->items_available();
        count = std::min(count, items);
        if (done)
            final_count = std::min(final_count, items);
    }
    return {count, count == final_count};
}

bool SampleSink::has_paused() const
{
    return is_prompt() && d_samples != d_samples_at_peek && Clock::now() - d_progress >= pause;
}

void SampleSink::forecast(int, gr_vector_int& required)
{
    const bool wanted_anyway = d_held && (available().second || has_paused());
    std::fill(required.begin(), required.end(), wanted_anyway ? d_held : d_held + 1);
}

int SampleSink::general_work(int, gr_vector_int&, gr_vector_const_void_star&, gr_vector_void_star&)
{
    const Clock::time_point began = Clock::now();
    const auto [count, last] = available();
    const double signal_s = (count - d_held) / d_settings.sample_rate;
    Pdus pdus = read_items(count); // published in one go, since each go wakes the subscribers
    d_held = last ? 0 : 1;
    consume_each(count - d_held);
    if (last) {
        d_ended = true;
        publish(joined(std::move(pdus), finish()));
        return WORK_DONE;
    }

    const bool paused = double(d_samples - d_samples_at_progress) < progress_s * d_settings.sample_rate;
    // Input that was long in coming will be as long again, so there is no use in waiting for more.
    const bool sparse = is_prompt() && began - d_worked >= pause && available().first == d_held;
    const bool peeking = sparse || (paused && has_paused());
    if (peeking) {
        d_samples_at_peek = d_samples;
        pdus = joined(std::move(pdus), peek());
    }
    publish(pdus);
    if (!d_live)
        d_outlet.wait_for_room();
    const Clock::time_point now = Clock::now();
    if (d_follows_arrivals)
        d_pacing.update(signal_s, Seconds(now - d_worked).count(), Seconds(now - began).count());
    d_worked = now;
    if (!paused || peeking) {
        d_samples_at_progress = d_samples;
        d_progress = now;
    }
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(d_progress + pause - now);
    const bool may_peek = is_prompt() && !peeking;
    set_blkd_input_timer_value(may_peek ? std::max(left, 1ms).count() : idle_ms);
    return 0;
}

/// Reads what is new among the first `count` items.
SampleSink::Pdus SampleSink::read_items(int count)
{
    if (count <= d_held)
        return {};
    if (d_follows_tags)
        read_time_tags(count);
    d_samples += count - d_held;
    if (d_follows_arrivals) {
        const std::int64_t before = steady_ns(), system = system_ns(), after = steady_ns();
        d_clock.compare(system, before, after);
        d_clock.arrive(d_samples, after);
    }

    const void* inputs[2] = {};
    for (int i = 0; i < d_settings.antennas; ++i)
        inputs[i] = static_cast<const char*>(detail()->input(i)->read_pointer()) +
                    d_held * phy::bytes_per_sample(d_settings.format);
    return push(inputs, count - d_held);
}

void SampleSink::read_time_tags(int count)
{
    const std::uint64_t first = nitems_read(0) + d_held;
    std::vector<gr::tag_t> tags;
    get_tags_in_range(tags, 0, first, nitems_read(0) + count, pdu::symbols().rx_time);
    for (const gr::tag_t& tag : tags) {
        try {
            const auto now = d_live ? std::optional(steady_ns()) : std::nullopt;
            d_clock.mark(d_samples + (tag.offset - first), pdu::to_time(tag.value), now);
        } catch (const std::logic_error& error) {
            d_bad_tags.add(d_logger, std::string("ignored a malformed rx_time tag: ") + error.what());
        }
    }
}

void SampleSink::publish(const Pdus& pdus)
{
    {
        const std::lock_guard guard(d_mutex);
        d_statistics = phy_statistics();
        d_gaps = d_clock.gaps();
        d_lost_samples = d_clock.lost_samples();
    }
    d_outlet.publish(pdus, d_live ? d_live_queue : SIZE_MAX);
}

pmt::pmt_t SampleSink::describe(const phy::Measurement& measurement)
{
    const pdu::Symbols& s = pdu::symbols();
    const auto [ns, source] = d_clock.time_of(measurement.position);
    const pmt::pmt_t& source_name = source == phy::TimeSource::radio    ? s.radio
                                    : source == phy::TimeSource::system ? s.system
                                                                        : s.stream;

    // The keys are distinct, so dict_add's search and copy are not needed.
    pmt::pmt_t dict =
        pmt::acons(s.carrier_offset_hz, pmt::from_double(measurement.carrier_offset_hz), pmt::make_dict());
    dict = pmt::acons(s.ebn0_db, pmt::from_double(measurement.ebn0_db), dict);
    dict = pmt::acons(s.level_dbfs, pmt::from_double(measurement.level_dbfs), dict);
    dict = pmt::acons(s.stream_ns, pmt::from_uint64(d_clock.stream_ns(measurement.position)), dict);
    dict = pmt::acons(s.time_error_ns, pmt::from_double(measurement.time_error_ns), dict);
    dict = pmt::acons(s.time_source, source_name, dict);
    return pmt::acons(s.rx_time, pdu::from_time(ns), dict);
}

statistics_t SampleSink::latest_statistics() const
{
    const std::lock_guard guard(d_mutex);
    statistics_t all = phy::by_name(d_statistics);
    all["gaps"] = d_gaps;
    all["lost_samples"] = d_lost_samples;
    all["dropped_messages"] = d_outlet.dropped();
    return all;
}

spectrum_t SampleSink::latest_spectrum() const
{
    const std::lock_guard guard(d_mutex);
    return phy::by_name(d_statistics.interference);
}

} // namespace gr::uat
