// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Turns a burst's samples into bytes, by coherent sequence detection.
///
/// Input `pdus`: as sync_detector publishes them. Only the key sync is required.
///
/// Output `pdus`: the 48 or 552 bytes after the sync word, in the order sent. The keys pass through, with
/// the times and measurements improved by the whole burst.
///
/// Statistics: passed, rejected (no signal followed the trigger), malformed.
class UAT_API cpfsk_demod : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cpfsk_demod>;

    static sptr make();

    virtual statistics_t statistics() const = 0;
};

} // namespace gr::uat
