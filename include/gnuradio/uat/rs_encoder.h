// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Adds Reed-Solomon parity (Annex 10 Volume III, 12.4.4). The first stage of the transmit chain.
///
/// Input `pdus`: payloads of 18, 34 or 432 bytes. The key kind may be absent, but must not contradict the
/// length.
///
/// Output `pdus`: frames of 30, 48 or 552 bytes, an uplink's six blocks one after another. The keys pass
/// through, and kind is set. An empty PDU, which tells cpfsk_mod the time, passes unchanged.
///
/// Statistics: passed, rejected (always zero), malformed.
class UAT_API rs_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rs_encoder>;

    static sptr make();

    virtual statistics_t statistics() const = 0;
};

} // namespace gr::uat
