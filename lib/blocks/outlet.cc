// SPDX-License-Identifier: GPL-3.0-or-later
#include "outlet.h"

#include "pdu.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>

#include <boost/thread/thread.hpp>

namespace gr::uat
{

void Drops::add(const gr::logger_ptr& logger, const std::string& reason)
{
    if (++d_count < d_next_logged)
        return;
    d_next_logged *= 10;
    logger->warn("{} ({} so far)", reason, count());
}

namespace
{

struct Subscriber {
    gr::block_sptr block;
    pmt::pmt_t port;

    /// A block ends with the first of its producers, or with whatever reads its stream.
    bool has_ended() const
    {
        const gr::block_detail_sptr detail = block->detail();
        return detail && (detail->done() || block->finished());
    }

    std::size_t queued() const
    {
        const auto* queueing = dynamic_cast<const Queueing*>(block.get());
        return block->nmsgs(port) + (queueing ? queueing->queued() : 0);
    }
};

std::vector<Subscriber> subscribers(gr::basic_block& producer)
{
    std::vector<Subscriber> all;
    pdu::for_each_entry(
        producer.message_subscribers(pdu::symbols().pdus), [&](const auto& name, const auto& port) {
            if (gr::block_sptr block = gr::cast_to_block_sptr(global_block_registry.block_lookup(name)))
                all.push_back({block, port});
        });
    return all;
}

} // namespace

bool has_room(gr::basic_block& producer)
{
    constexpr std::size_t short_queue = 256;
    const std::vector<Subscriber> all = subscribers(producer);
    return std::all_of(all.begin(), all.end(), [](const Subscriber& subscriber) {
        return subscriber.queued() < short_queue || subscriber.has_ended();
    });
}

Outlet::Outlet(gr::block& owner) : d_owner(owner) { owner.message_port_register_out(pdu::symbols().pdus); }

void Outlet::publish(const std::vector<pmt::pmt_t>& pdus, std::size_t limit)
{
    if (pdus.empty())
        return;
    for (const Subscriber& subscriber : subscribers(d_owner)) {
        const std::size_t room = subscriber.has_ended() ? 0 : limit - std::min(limit, subscriber.queued());
        const std::size_t count = std::min(room, pdus.size());
        for (std::size_t i = 0; i < count; ++i)
            subscriber.block->post(subscriber.port, pdus[i]);
        d_dropped += pdus.size() - count;
    }
}

void Outlet::wait_for_room()
{
    for (int ms = 1; !has_room(d_owner); ms = std::min(2 * ms, 16))
        boost::this_thread::sleep(boost::posix_time::milliseconds(ms));
}

} // namespace gr::uat
