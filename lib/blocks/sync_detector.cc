// SPDX-License-Identifier: GPL-3.0-or-later
#include "pdu.h"
#include "sample_sink.h"

#include "phy/burst_finder.h"
#include "phy/names.h"

#include <gnuradio/uat/sync_detector.h>

namespace gr::uat
{
namespace
{

class SyncDetectorBlock final : public sync_detector, public SampleSink
{
public:
    SyncDetectorBlock(const phy::InputSettings& settings, bool live, const std::string& time_source)
        : gr::block("sync_detector", signature_of(settings), gr::io_signature::make(0, 0, 0)),
          SampleSink(settings, live, time_source, 1024), d_finder(std::in_place, settings)
    {
    }

    statistics_t statistics() const override { return latest_statistics(); }
    spectrum_t noise_spectrum() const override { return latest_spectrum(); }

    void set_channel_offset_hz(double hz) override { request_channel_offset(hz); }
    double channel_offset_hz() const override { return d_channel_offset_hz; }

private:
    void restart() override { d_finder.emplace(d_settings); }
    Pdus push(const void* const* inputs, std::size_t count) override
    {
        d_finder->set_channel_offset(d_channel_offset_hz);
        return pdus_of(d_finder->push(inputs[0], count));
    }
    Pdus finish() override { return pdus_of(d_finder->finish()); }
    phy::Statistics phy_statistics() const override { return d_finder->statistics(); }

    Pdus pdus_of(const std::vector<phy::Burst>& bursts)
    {
        const pdu::Symbols& s = pdu::symbols();
        Pdus pdus;
        for (const auto& [sync, samples, measurement] : bursts)
            pdus.push_back(pmt::cons(pmt::acons(s.sync, s.of(sync), describe(measurement)),
                                     pmt::init_c32vector(samples.size(), samples)));
        return pdus;
    }

    std::optional<phy::BurstFinder> d_finder;
};

} // namespace

sync_detector::sptr sync_detector::make(double sample_rate, const std::string& format,
                                        double channel_offset_hz, bool live, const std::string& time_source)
{
    const phy::InputSettings settings{sample_rate, phy::format_named(format), channel_offset_hz};
    return gnuradio::make_block_sptr<SyncDetectorBlock>(settings, live, time_source);
}

} // namespace gr::uat
