// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"

#include "canceller.h"

namespace gr::uat::phy
{

Receiver::Receiver(const InputSettings& settings) : d_canceller(std::make_unique<Canceller>(settings)) {}

Receiver::~Receiver() = default;

std::vector<Reception> Receiver::push(const void* const* inputs, std::size_t count)
{
    return d_finished ? std::vector<Reception>() : announce(d_canceller->push(inputs, count));
}

std::vector<Reception> Receiver::finish()
{
    return std::exchange(d_finished, true) ? std::vector<Reception>() : announce(d_canceller->finish());
}

/// A copy is run to its end, so that the stream itself can go on undisturbed.
std::vector<Reception> Receiver::peek()
{
    const std::uint64_t samples = statistics().samples;
    if (d_finished || std::exchange(d_samples_at_peek, samples) == samples)
        return {};
    const double ratio = d_canceller->scanner().ratio();
    std::vector<Reception> whole = Canceller(*d_canceller).finish();
    const auto unfinished = [&](const Reception& r) {
        return r.measurement.position + ratio * (burst_samples(r.message.kind) - 4) > samples;
    };
    whole.erase(std::remove_if(whole.begin(), whole.end(), unfinished), whole.end());
    whole = announce(std::move(whole));
    d_peeked.insert(d_peeked.end(), whole.begin(), whole.end());
    return whole;
}

/// Leaves out what peek() has returned, and counts the rest.
std::vector<Reception> Receiver::announce(std::vector<Reception> receptions)
{
    Scanner& scanner = d_canceller->scanner();
    const auto peeked = [&](const Reception& r) {
        return std::any_of(d_peeked.begin(), d_peeked.end(),
                           [&](const Reception& early) { return same_burst(r, early, scanner.ratio()); });
    };
    receptions.erase(std::remove_if(receptions.begin(), receptions.end(), peeked), receptions.end());
    const auto old = [&](const Reception& r) {
        return r.measurement.position < (scanner.horizon() - Scanner::hop) * scanner.ratio();
    };
    d_peeked.erase(std::remove_if(d_peeked.begin(), d_peeked.end(), old), d_peeked.end());

    Statistics& s = scanner.statistics;
    for (const Reception& r : receptions)
        (r.message.kind == Kind::basic   ? s.basic_messages
         : r.message.kind == Kind::long_ ? s.long_messages
                                         : s.uplink_messages)++;
    return receptions;
}

void Receiver::set_work_limit(double share) { d_canceller->scanner().budget.set_share(share); }

Statistics Receiver::statistics() const { return d_canceller->scanner().statistics; }

} // namespace gr::uat::phy
