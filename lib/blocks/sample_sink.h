// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "outlet.h"

#include "phy/link/reception.h"
#include "phy/timing/pacing.h"
#include "phy/timing/sample_clock.h"

#include <gnuradio/uat/api.h>

#include <chrono>
#include <mutex>

namespace gr::uat
{

/// What receiver and sync_detector share: time, pauses, the end of the stream, and slow subscribers.
///
/// The scheduler calls a block no more once its input is empty, and what stop() publishes comes too late.
/// So the last item, although it has been read, is left unconsumed, and forecast() asks for one more
/// unless the stream has ended or paused.
class SampleSink : virtual public gr::block
{
public:
    bool start() override;
    bool stop() override;
    void forecast(int, gr_vector_int& required) override;
    int general_work(int, gr_vector_int&, gr_vector_const_void_star&, gr_vector_void_star&) override;

protected:
    using Pdus = std::vector<pmt::pmt_t>;
    using Clock = std::chrono::steady_clock;
    using Seconds = std::chrono::duration<double>;

    /// A live block drops PDUs for a subscriber that has `live_queue` waiting.
    SampleSink(const phy::InputSettings& settings, bool live, const std::string& time_source,
               std::size_t live_queue);

    static gr::io_signature::sptr signature_of(const phy::InputSettings& settings);

    virtual void restart() = 0;
    virtual Pdus push(const void* const* inputs, std::size_t count) = 0;
    virtual Pdus peek() { return {}; }
    virtual Pdus finish() = 0;
    virtual phy::Statistics phy_statistics() const = 0;

    /// The keys that say when and how a burst arrived.
    pmt::pmt_t describe(const phy::Measurement& measurement);

    statistics_t latest_statistics() const;
    spectrum_t latest_spectrum() const;

    /// Whether the input is said to be live, or is on the system's clock and has shown itself to be.
    bool must_keep_up() const { return d_live || d_pacing.is_live(); }

    /// Any thread may call this. It throws std::invalid_argument, naming the valid range.
    void request_channel_offset(double hz);

    const phy::InputSettings d_settings;
    std::atomic<double> d_channel_offset_hz; ///< to be applied before each push

private:
    /// The items that every input has, and whether no more can follow.
    std::pair<int, bool> available() const;
    Pdus read_items(int count);
    void read_time_tags(int count);
    void publish(const Pdus& pdus);
    /// Whether someone is waiting for each message, so that none should be held while the input pauses.
    bool is_prompt() const { return d_live || d_follows_arrivals; }
    bool has_paused() const;

    const bool d_live;
    const std::size_t d_live_queue;
    const bool d_follows_tags;
    const bool d_follows_arrivals;
    Outlet d_outlet;
    Drops d_bad_tags;
    phy::SampleClock d_clock;
    phy::Pacing d_pacing;

    bool d_ended = false;
    int d_held = 0; ///< items read but not consumed
    std::uint64_t d_samples = 0;
    std::uint64_t d_samples_at_peek = 0;
    std::uint64_t d_samples_at_progress = 0;
    Clock::time_point d_worked;   ///< when work was last done
    Clock::time_point d_progress; ///< when enough signal last came to push earlier messages out

    mutable std::mutex d_mutex; ///< guards what follows
    phy::Statistics d_statistics;
    std::uint64_t d_gaps = 0;
    std::uint64_t d_lost_samples = 0;
};

} // namespace gr::uat
