// SPDX-License-Identifier: GPL-3.0-or-later
#include "pdu_stage.h"

#include "phy/demodulation/voting_demodulator.h"

#include <gnuradio/uat/cpfsk_demod.h>

namespace gr::uat
{
namespace
{

phy::Sync sync_of(const pmt::pmt_t& dict)
{
    const pdu::Symbols& s = pdu::symbols();
    const auto sync = pdu::find(dict, s.sync);
    if (sync != s.adsb && sync != s.uplink)
        throw std::invalid_argument("its sync is neither adsb nor uplink");
    return sync == s.adsb ? phy::Sync::adsb : phy::Sync::uplink;
}

std::vector<gr_complex> samples_of(const pmt::pmt_t& message)
{
    constexpr float largest_power = 1e12f; // far above full scale, and far below overflow
    if (!pmt::is_c32vector(pmt::cdr(message)) || pmt::length(pmt::cdr(message)) == 0)
        throw std::invalid_argument("it does not hold complex samples");
    std::vector<gr_complex> samples = pmt::c32vector_elements(pmt::cdr(message));
    if (!std::all_of(samples.begin(), samples.end(),
                     [](gr_complex x) { return std::norm(x) < largest_power; }))
        throw std::invalid_argument("a sample is not a number, or absurdly large");
    return samples;
}

pmt::pmt_t demodulate(const pmt::pmt_t& message)
{
    const pdu::Symbols& s = pdu::symbols();
    pmt::pmt_t dict = pdu::metadata(message);
    const std::optional<phy::Demodulated> result = phy::demodulate(sync_of(dict), samples_of(message));
    if (!result)
        return nullptr;

    const phy::Measurement& measured = result->measurement;
    const std::int64_t delay_ns =
        std::llround((measured.position - phy::Burst::lead) * 1e9 / (2 * phy::bit_rate));
    if (const auto time = pdu::find(dict, s.rx_time))
        dict = pmt::dict_add(dict, s.rx_time, pdu::from_time(pdu::to_time(*time) + delay_ns));
    if (const auto ns = pdu::find(dict, s.stream_ns))
        dict = pmt::dict_add(dict, s.stream_ns,
                             pmt::from_uint64(std::max<std::int64_t>(pmt::to_uint64(*ns) + delay_ns, 0)));
    dict = pmt::dict_add(dict, s.time_error_ns, pmt::from_double(measured.time_error_ns));
    dict = pmt::dict_add(dict, s.level_dbfs, pmt::from_double(measured.level_dbfs));
    dict = pmt::dict_add(dict, s.ebn0_db, pmt::from_double(measured.ebn0_db));
    dict = pmt::dict_add(dict, s.carrier_offset_hz, pmt::from_double(measured.carrier_offset_hz));
    return pdu::make(dict, result->frame);
}

} // namespace

cpfsk_demod::sptr cpfsk_demod::make()
{
    return gnuradio::make_block_sptr<PduStage<cpfsk_demod>>("cpfsk_demod", demodulate);
}

} // namespace gr::uat
