// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace gr::uat::phy
{

enum class TimeSource { stream, system, radio };

/// Tells the time of a position in a stream of samples. Until it is told more, that is time since the first.
/// It reads no clock itself. Times are nanoseconds.
///
/// Arrivals are timed by a steady clock, which nobody sets, so a step of the system's clock is not a gap.
class SampleClock
{
public:
    struct Time {
        std::int64_t ns;
        TimeSource source;
    };

    explicit SampleClock(double sample_rate) : d_sample_ns(1e9 / sample_rate) {}

    /// The radio took this sample at this time. From then on arrivals do not tell the time.
    ///
    /// For a live radio, give the steady clock's `now`. If the mark skips time that has not passed by that,
    /// the radio's clock was set, and no samples are missing.
    void mark(std::uint64_t sample, std::int64_t ns, std::optional<std::int64_t> now = {});

    /// The samples before `end` have all arrived, and the steady clock reads `now`.
    ///
    /// Delays only ever make samples late, so the earliest arrivals are the nearest to the truth.
    void arrive(std::uint64_t end, std::int64_t now);

    /// The system's clock read `ns` at some moment while the steady one went from `before` to `after`.
    void compare(std::int64_t ns, std::int64_t before, std::int64_t after);

    /// To be asked in the order of the positions.
    Time time_of(double position);

    std::int64_t stream_ns(double position) const;

    /// How often time has passed for which no samples came.
    std::uint64_t gaps() const { return d_gaps; }

    /// How many samples the radio's marks show to be missing.
    std::uint64_t lost_samples() const { return d_lost_samples; }

private:
    /// From sample `first` on, time is `origin` plus stream_ns(), on the radio's or the steady clock.
    struct Stretch {
        std::uint64_t first;
        std::int64_t origin;
        TimeSource source;
    };

    void begin(const Stretch& stretch);
    bool was_radio_set(std::int64_t ns, std::int64_t skipped, std::int64_t now) const;

    double d_sample_ns;
    std::deque<Stretch> d_stretches{{0, 0, TimeSource::stream}};
    std::uint64_t d_gaps = 0;
    std::uint64_t d_lost_samples = 0;

    std::uint64_t d_arrived = 0;
    std::int64_t d_now = 0;
    std::int64_t d_system_lead = 0;           ///< the system's clock less the steady one
    std::optional<std::int64_t> d_radio_lead; ///< the radio's, by the promptest arrivals since its mark
    std::int64_t d_latest_given = 0;
    std::int64_t d_window_start = 0;
    std::int64_t d_window_origin = 0; ///< the earliest that the arrivals in this window allow
};

} // namespace gr::uat::phy
