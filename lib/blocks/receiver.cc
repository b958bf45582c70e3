// SPDX-License-Identifier: GPL-3.0-or-later
#include "pdu.h"
#include "sample_sink.h"

#include "phy/names.h"
#include "phy/receiver.h"
#include "phy/timing/load_governor.h"

#include <gnuradio/uat/receiver.h>

namespace gr::uat
{
namespace
{

class ReceiverBlock final : public receiver, public SampleSink
{
public:
    ReceiverBlock(const phy::InputSettings& settings, bool live, const std::string& time_source, bool deep)
        : gr::block("receiver", signature_of(settings), gr::io_signature::make(0, 0, 0)),
          SampleSink(settings, live, time_source, 65536), d_receiver(std::in_place, settings), d_deep(deep)
    {
    }

    statistics_t statistics() const override
    {
        statistics_t all = latest_statistics();
        all["work_limit"] = d_work_limit.load();
        return all;
    }
    spectrum_t noise_spectrum() const override { return latest_spectrum(); }

    void set_channel_offset_hz(double hz) override { request_channel_offset(hz); }
    double channel_offset_hz() const override { return d_channel_offset_hz; }
    void set_deep(bool deep) override { d_deep = deep; }
    bool deep() const override { return d_deep; }

private:
    void restart() override { d_receiver.emplace(d_settings); }
    Pdus peek() override { return pdus_of(d_receiver->peek()); }
    Pdus finish() override { return pdus_of(d_receiver->finish()); }
    phy::Statistics phy_statistics() const override { return d_receiver->statistics(); }

    Pdus push(const void* const* inputs, std::size_t count) override
    {
        d_receiver->set_channel_offset(d_channel_offset_hz);
        d_receiver->set_deep(d_deep);
        d_receiver->set_work_limit(must_keep_up() ? d_work_limit.load() : phy::WorkBudget::unhurried);
        // Elapsed time rather than CPU time: a busy machine puts the receiver behind just as surely.
        const Clock::time_point start = Clock::now();
        Pdus pdus = pdus_of(d_receiver->push(inputs, count));
        const double signal_s = double(count) / d_settings.sample_rate;
        d_work_limit =
            must_keep_up() ? d_governor.update(signal_s, Seconds(Clock::now() - start).count()) : 1;
        return pdus;
    }

    Pdus pdus_of(const std::vector<phy::Reception>& receptions)
    {
        const pdu::Symbols& s = pdu::symbols();
        Pdus pdus;
        pdus.reserve(receptions.size());
        for (const auto& [message, measurement, antenna] : receptions) {
            pmt::pmt_t dict =
                pmt::acons(s.corrected, pmt::from_long(message.corrected), describe(measurement));
            if (message.deep)
                dict = pmt::acons(s.deep, pmt::PMT_T, dict);
            if (d_settings.antennas > 1)
                dict = pmt::acons(s.antenna, pmt::from_long(antenna), dict);
            pdus.push_back(pdu::make(pmt::acons(s.kind, s.of(message.kind), dict), message.payload));
        }
        return pdus;
    }

    std::optional<phy::Receiver> d_receiver;
    std::atomic<bool> d_deep;
    phy::LoadGovernor d_governor;
    std::atomic<double> d_work_limit{1};
};

} // namespace

receiver::sptr receiver::make(double sample_rate, const std::string& format, double channel_offset_hz,
                              int antennas, bool live, const std::string& time_source, bool deep)
{
    const phy::InputSettings settings{sample_rate, phy::format_named(format), channel_offset_hz, antennas};
    return gnuradio::make_block_sptr<ReceiverBlock>(settings, live, time_source, deep);
}

} // namespace gr::uat
