// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Receives UAT: from IQ samples to corrected payloads.
///
/// Inputs: one stream for each antenna. An item is one sample of `format`, so 2, 4 or 8 bytes.
///
/// Output `pdus`: each message once, in time order, as a dict and a u8vector of 18, 34 or 432 bytes. The
/// keys are kind, rx_time, time_source, time_error_ns, stream_ns, level_dbfs, ebn0_db, carrier_offset_hz,
/// corrected, antenna (with two inputs) and deep (if only soft decisions recovered it). Times are those of
/// the centre of the first sync bit.
///
/// Time sources:
/// - `stream` counts from the first sample.
/// - `system` ties the sample count to the computer's clock by the earliest arrivals. Its times are never
///   ahead of that clock, and go back only if the clock is set back.
/// - `radio` follows the first input's `rx_time` tags, and is `system` until one comes.
/// - `auto` follows such tags too. Until one comes it is `system` if live, and otherwise `stream`.
///
/// A receiver that is not live waits for a slow subscriber, and the same samples always give the same
/// messages. A live one never waits: it drops messages for a subscriber that has 65,536 queued, and sheds
/// deep decoding, then retries and cancellation, when it nears real time. On the system's clock it sheds
/// likewise, once the input has come in real time for a second. If live or on that clock, it also publishes
/// what it has once the input has paused for 22 ms, and at once after input that was so long in coming. Of
/// two bursts that overlap at such a moment, the one that ends first may then come first.
///
/// All messages are published before the end of the stream is passed on. After top_block::stop() the last
/// few are left in the subscribers' queues, because their threads end at the same time.
///
/// Statistics: samples, invalid_samples, clipped_samples, adsb_triggers, uplink_triggers, adsb_attempts,
/// uplink_attempts, basic_messages, long_messages, uplink_messages, deep_messages, pulses_removed, shed_deep,
/// shed_retries, shed_cancellations, shed_triggers, carriers, noise_dbfs, pulse_share, excised_share,
/// interference_loss_db, gaps, lost_samples, dropped_messages, work_limit.
class UAT_API receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<receiver>;

    /// \param sample_rate       from 1.024e6 to 20e6
    /// \param format            CU8, CS8, CS16H or CF32H, in any letter case
    /// \param channel_offset_hz where 978 MHz lies in the samples, if the radio is tuned off-centre: at
    ///                          least 300 kHz inside the band, and 650 kHz for full sensitivity
    /// \param antennas          1 or 2 inputs, sampled together
    /// \param live              whether the input cannot wait, as a radio cannot
    /// \param time_source       auto, stream, system or radio
    /// \param deep              whether to try soft decisions on bursts that the standard's hard ones lose
    /// \throws std::invalid_argument naming the valid range
    static sptr make(double sample_rate = 2083334, const std::string& format = "CF32H",
                     double channel_offset_hz = 0, int antennas = 1, bool live = false,
                     const std::string& time_source = "auto", bool deep = false);

    /// For a radio that is retuned. Any thread may call it at any time. It throws as make() does.
    virtual void set_channel_offset_hz(double channel_offset_hz) = 0;
    virtual double channel_offset_hz() const = 0;

    /// Any thread may call it at any time.
    virtual void set_deep(bool deep) = 0;
    virtual bool deep() const = 0;

    virtual statistics_t statistics() const = 0;
    virtual spectrum_t noise_spectrum() const = 0;
};

} // namespace gr::uat
