// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

#include <atomic>

namespace gr::uat
{

/// Counts bad input, and logs the first, tenth, hundredth and so on.
class Drops
{
public:
    void add(const gr::logger_ptr& logger, const std::string& reason);
    std::uint64_t count() const { return d_count; }

private:
    std::atomic<std::uint64_t> d_count{0};
    std::uint64_t d_next_logged = 1;
};

/// For a block that moves PDUs from its port into a queue of its own, where an Outlet could not see them.
class Queueing
{
public:
    virtual std::size_t queued() const = 0;

protected:
    ~Queueing() = default;
};

/// Whether every subscriber of a block's `pdus` output has a short queue, or has ended.
UAT_API bool has_room(gr::basic_block& producer);

/// A block's `pdus` output. GNU Radio's queues have no bound, so this gives them one.
class Outlet
{
public:
    explicit Outlet(gr::block& owner);

    /// Posts to each subscriber, but drops what would make its queue longer than `limit`.
    /// Posting a batch without a break lets a sleeping subscriber take it all in one waking.
    void publish(const std::vector<pmt::pmt_t>& pdus, std::size_t limit = SIZE_MAX);

    /// Returns once every subscriber's queue is short, or throws when the flowgraph is stopped.
    void wait_for_room();

    std::uint64_t dropped() const { return d_dropped; }

private:
    gr::block& d_owner;
    std::atomic<std::uint64_t> d_dropped{0};
};

} // namespace gr::uat
