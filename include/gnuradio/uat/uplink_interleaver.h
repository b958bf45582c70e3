// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Puts an uplink's six Reed-Solomon blocks in the order sent (Annex 10 Volume III, 12.4.4.2).
///
/// Input and output `pdus`: frames of 552 bytes. ADS-B frames of 30 or 48 bytes and empty PDUs pass
/// unchanged, and so do all keys.
///
/// Statistics: passed, rejected (always zero), malformed.
class UAT_API uplink_interleaver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<uplink_interleaver>;

    static sptr make();

    virtual statistics_t statistics() const = 0;
};

} // namespace gr::uat
