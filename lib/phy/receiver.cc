// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"

#include "canceller.h"

namespace gr::uat::phy
{

Receiver::Receiver(const InputSettings& settings) : d_canceller(std::make_unique<Canceller>(settings)) {}

Receiver::~Receiver() = default;

std::vector<Reception> Receiver::push(const void* const* inputs, std::size_t count)
{
    return d_finished ? std::vector<Reception>() : counted(d_canceller->push(inputs, count));
}

std::vector<Reception> Receiver::finish()
{
    return std::exchange(d_finished, true) ? std::vector<Reception>() : counted(d_canceller->finish());
}

/// A copy is run to its end, so that the stream itself can go on undisturbed.
std::vector<Reception> Receiver::peek()
{
    const std::uint64_t samples = statistics().samples;
    if (d_finished || std::exchange(d_samples_at_peek, samples) == samples)
        return {};
    const double ratio = d_canceller->scanner().ratio();
    if (d_copy)
        *d_copy = *d_canceller;
    else
        d_copy = std::make_unique<Canceller>(*d_canceller);
    std::vector<Reception> whole = d_copy->finish(Place(samples / ratio));
    const auto unfinished = [&](const Reception& r) {
        return r.measurement.position + ratio * (burst_samples(r.message.kind) - 4) > samples;
    };
    erase_if(whole, [&](const Reception& r) { return unfinished(r) || !d_canceller->outbox().preempt(r); });
    return counted(std::move(whole));
}

std::vector<Reception> Receiver::counted(std::vector<Reception> receptions)
{
    Statistics& s = d_canceller->scanner().statistics;
    for (const Reception& reception : receptions) {
        s.basic_messages += reception.message.kind == Kind::basic;
        s.long_messages += reception.message.kind == Kind::long_;
        s.uplink_messages += reception.message.kind == Kind::uplink;
    }
    return receptions;
}

void Receiver::set_work_limit(double share) { d_canceller->scanner().budget.set_share(share); }

Statistics Receiver::statistics() const { return d_canceller->scanner().statistics; }

} // namespace gr::uat::phy
