// SPDX-License-Identifier: GPL-3.0-or-later
#include "outbox.h"

namespace gr::uat::phy
{

/// One transmission is the same bytes, overlapping in time.
bool Outbox::among(const std::vector<Reception>& receptions, const Reception& reception) const
{
    const int overlapping =
        burst_samples(reception.message.kind) - 2 * sync_bits; // a burst sent again comes later
    return std::any_of(receptions.begin(), receptions.end(), [&](const Reception& other) {
        return std::abs(start_of(other) - start_of(reception)) < overlapping &&
               other.message.payload == reception.message.payload;
    });
}

bool Outbox::add(Reception reception)
{
    if (among(d_held, reception) || among(d_given, reception))
        return false;
    const auto later = [&](const Reception& other) { return start_of(other) > start_of(reception); };
    const auto slot = std::find_if(d_held.begin(), d_held.end(), later);
    d_held.insert(slot, std::move(reception));
    return true;
}

void Outbox::release(SampleIndex before, std::vector<Reception>& out)
{
    auto next = d_held.begin();
    for (; next != d_held.end() && start_of(*next) < before; ++next) {
        if (!among(d_early, *next))
            out.push_back(*next);
        d_given.push_back(std::move(*next));
    }
    d_held.erase(d_held.begin(), next);
    const auto old = [&](const Reception& r) { return start_of(r) + burst_samples(r.message.kind) < before; };
    erase_if(d_given, old);
    erase_if(d_early, old);
}

bool Outbox::preempt(const Reception& reception)
{
    if (among(d_early, reception))
        return false;
    d_early.push_back(reception);
    return true;
}

} // namespace gr::uat::phy
