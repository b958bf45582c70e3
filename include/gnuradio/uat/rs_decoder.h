// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Corrects a frame by the reception rule of Doc 9861 Part I, 4.1 and 4.2.
///
/// Input `pdus`: de-interleaved frames of 30, 48 or 552 bytes. A frame of 48 is tried as a long message,
/// and then its first 30 bytes as a basic one.
///
/// Output `pdus`: the payload, if it could be corrected, its type fits its length, and it is not all zeros.
/// The keys pass through, with kind and corrected in place of sync.
///
/// Statistics: passed, rejected (no message), malformed.
class UAT_API rs_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rs_decoder>;

    static sptr make();

    virtual statistics_t statistics() const = 0;
};

} // namespace gr::uat
