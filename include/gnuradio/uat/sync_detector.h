// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Finds sync words, and cuts out the samples that follow each. The first stage of the receive chain.
///
/// Input: IQ samples of `format`.
///
/// Output `pdus`: for each trigger, in time order, a dict and a c32vector at two samples a bit. The vector
/// has 32 samples, the longest burst that the sync word can begin, and 32 more: 904 in all for ADS-B and
/// 8,968 for an uplink. The keys are sync (adsb or uplink), rx_time, time_source, time_error_ns, stream_ns,
/// level_dbfs, ebn0_db and carrier_offset_hz, measured on the sync word alone. The times are those of
/// sample 32, which is the nearest to the centre of the first sync bit.
///
/// Noise causes some triggers, and no trigger hides another. Time and slow subscribers are treated as in
/// receiver, except that a live block queues at most 1,024 bursts, and that a pause publishes nothing.
///
/// Statistics: as for receiver. Those about decoding stay zero.
class UAT_API sync_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sync_detector>;

    /// The arguments are those of receiver::make().
    static sptr make(double sample_rate = 2083334, const std::string& format = "CF32H",
                     double channel_offset_hz = 0, bool live = false,
                     const std::string& time_source = "auto");

    /// For a radio that is retuned. Any thread may call it at any time. It throws as make() does.
    virtual void set_channel_offset_hz(double channel_offset_hz) = 0;
    virtual double channel_offset_hz() const = 0;

    virtual statistics_t statistics() const = 0;
    virtual spectrum_t noise_spectrum() const = 0;
};

} // namespace gr::uat
