// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "outlet.h"
#include "pdu.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// From one PDU to another, or to null if there is nothing to pass on. Throws if the PDU is malformed.
using Transform = pmt::pmt_t (*)(const pmt::pmt_t& message);

/// A block of the chains, which takes one PDU at a time and waits for a slow subscriber.
template <typename Contract>
class PduStage final : public Contract
{
public:
    PduStage(const std::string& name, Transform transform)
        : gr::block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          d_transform(transform), d_outlet(*this)
    {
        this->message_port_register_in(pdu::symbols().pdus);
        this->set_msg_handler(pdu::symbols().pdus, [this](const pmt::pmt_t& message) { handle(message); });
    }

    statistics_t statistics() const override
    {
        return {
            {"passed", d_passed.load()}, {"rejected", d_rejected.load()}, {"malformed", d_malformed.count()}};
    }

private:
    void handle(const pmt::pmt_t& message)
    {
        pmt::pmt_t result;
        try {
            result = d_transform(message);
        } catch (const std::logic_error& error) {
            return d_malformed.add(this->d_logger, std::string("dropped a malformed PDU: ") + error.what());
        }
        ++(result ? d_passed : d_rejected);
        if (result) {
            d_outlet.publish({result});
            d_outlet.wait_for_room();
        }
    }

    const Transform d_transform;
    Outlet d_outlet;
    Drops d_malformed;
    std::atomic<std::uint64_t> d_passed{0};
    std::atomic<std::uint64_t> d_rejected{0};
};

} // namespace gr::uat
