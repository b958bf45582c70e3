// SPDX-License-Identifier: GPL-3.0-or-later
// The four blocks that turn bytes into bytes.
#include "pdu_stage.h"

#include "phy/fec/fec.h"

#include <gnuradio/uat/rs_decoder.h>
#include <gnuradio/uat/rs_encoder.h>
#include <gnuradio/uat/uplink_deinterleaver.h>
#include <gnuradio/uat/uplink_interleaver.h>

namespace gr::uat
{
namespace
{

pmt::pmt_t encode(const pmt::pmt_t& message)
{
    const pdu::Symbols& s = pdu::symbols();
    const pmt::pmt_t dict = pdu::metadata(message);
    const phy::Bytes payload = pdu::bytes(message);
    if (pdu::is_time_mark(dict, payload))
        return message;
    const pmt::pmt_t kind = s.of(phy::kind_of_payload(payload.size()));
    if (pdu::find(dict, s.kind).value_or(kind) != kind)
        throw std::invalid_argument("its kind does not fit its length");
    return pdu::make(pmt::dict_add(dict, s.kind, kind), phy::encode(payload));
}

pmt::pmt_t decode(const pmt::pmt_t& message)
{
    const pdu::Symbols& s = pdu::symbols();
    pmt::pmt_t dict = pmt::dict_delete(pdu::metadata(message), s.sync);
    const std::optional<phy::Decoded> decoded = phy::decode(pdu::bytes(message));
    if (!decoded)
        return nullptr;
    dict = pmt::dict_add(dict, s.corrected, pmt::from_long(decoded->corrected));
    return pdu::make(pmt::dict_add(dict, s.kind, s.of(decoded->kind)), decoded->payload);
}

template <phy::Bytes (*reorder)(const phy::Bytes&)>
pmt::pmt_t reordered(const pmt::pmt_t& message)
{
    const pmt::pmt_t dict = pdu::metadata(message);
    const phy::Bytes frame = pdu::bytes(message);
    return phy::kind_of_frame(frame.size()) == phy::Kind::uplink ? pdu::make(dict, reorder(frame)) : message;
}

pmt::pmt_t interleave(const pmt::pmt_t& message)
{
    const pmt::pmt_t dict = pdu::metadata(message);
    return pdu::is_time_mark(dict, pdu::bytes(message)) ? message : reordered<phy::interleave>(message);
}

} // namespace

rs_encoder::sptr rs_encoder::make()
{
    return gnuradio::make_block_sptr<PduStage<rs_encoder>>("rs_encoder", encode);
}

rs_decoder::sptr rs_decoder::make()
{
    return gnuradio::make_block_sptr<PduStage<rs_decoder>>("rs_decoder", decode);
}

uplink_interleaver::sptr uplink_interleaver::make()
{
    return gnuradio::make_block_sptr<PduStage<uplink_interleaver>>("uplink_interleaver", interleave);
}

uplink_deinterleaver::sptr uplink_deinterleaver::make()
{
    return gnuradio::make_block_sptr<PduStage<uplink_deinterleaver>>("uplink_deinterleaver",
                                                                     reordered<phy::deinterleave>);
}

} // namespace gr::uat
