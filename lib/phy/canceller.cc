// SPDX-License-Identifier: GPL-3.0-or-later
#include "canceller.h"

#include "demodulator.h"
#include "sync_fit.h"

namespace gr::uat::phy
{
namespace
{

using Work = WorkBudget::Work;
constexpr int margin = Scanner::burst_margin;

} // namespace

Canceller::Canceller(const InputSettings& settings)
    : d_scanner(settings), d_outbox(d_scanner.ratio()),
      d_combined(settings.antennas > 1 ? burst_samples(Kind::uplink) + 2 * margin : 0)
{
}

std::vector<Reception> Canceller::push(const void* const* inputs, std::size_t count)
{
    std::vector<Reception> out;
    d_scanner.push(inputs, count, [&] { on_hop(out); });
    return out;
}

std::vector<Reception> Canceller::finish(Place end)
{
    d_end = end;
    std::vector<Reception> out;
    d_scanner.finish([&] { on_hop(out); });
    d_outbox.release(INT64_MAX, out);
    return out;
}

void Canceller::on_hop(std::vector<Reception>& out)
{
    work();
    if (d_scanner.check_carriers()) {
        for (Job& job : d_jobs)
            job.due = true;
        work();
    }
    d_scanner.settle();
    erase_if(d_jobs, [this](const Job& job) { return job.trigger.place < d_scanner.horizon(); });
    d_outbox.release(d_scanner.horizon() - Kernels::cell, out);
}

template <typename Predicate>
Canceller::Job* Canceller::strongest(Predicate eligible)
{
    Job* best = nullptr;
    for (Job& job : d_jobs)
        if (job.due && eligible(job.trigger) && (!best || job.trigger.strength > best->trigger.strength))
            best = &job;
    return best;
}

/// The strongest trigger before the frontier, unless a stronger burst begins within it.
Canceller::Job* Canceller::choose()
{
    Job* first = strongest([&](const Trigger& t) { return t.place < d_scanner.frontier(); });
    if (!first)
        return nullptr;
    return strongest([&](const Trigger& t) { return t.place < first->trigger.end() && d_scanner.whole(t); });
}

void Canceller::work()
{
    for (;;) {
        collect_triggers();
        Job* next = choose();
        if (!next)
            return;
        next->due = false;
        if (auto success = receive(*next)) {
            // Another burst may start at the very same time. But if this one comes again, only its remains
            // are left.
            const bool fresh = accept(next->trigger, std::move(*success));
            *next = {next->trigger, false, false, fresh ? 0 : most_attempts};
        }
    }
}

void Canceller::collect_triggers()
{
    for (const Trigger& trigger : d_scanner.take_triggers()) {
        const auto known = std::find_if(d_jobs.begin(), d_jobs.end(),
                                        [&](const Job& job) { return same_word(job.trigger, trigger); });
        if (known == d_jobs.end())
            d_jobs.push_back({trigger});
        else
            known->trigger = trigger, known->due = true;
    }
}

std::optional<Canceller::Success> Canceller::receive(Job& job)
{
    Statistics& statistics = d_scanner.statistics;
    const Trigger& trigger = job.trigger;
    const Kind shortest = trigger.sync == Sync::adsb ? Kind::basic : Kind::uplink;
    if (job.attempts >= most_attempts || trigger.place + burst_samples(shortest) - sync_bits > d_end)
        return std::nullopt;
    if (!std::exchange(job.counted, true))
        (trigger.sync == Sync::adsb ? statistics.adsb_triggers : statistics.uplink_triggers)++;
    if (!d_scanner.budget.allows(Work::trigger)) {
        statistics.shed_triggers++;
        return std::nullopt;
    }

    std::vector<Channel>& antennas = d_scanner.antennas();
    if (antennas.size() == 1)
        return receive(job, antennas[0][trigger.place], antennas[0].noise());
    const View combined = d_combined.view() + margin;
    combine(antennas[0][trigger.place], antennas[1][trigger.place], trigger.sync, trigger.guess, -margin,
            burst_samples(longest(trigger.sync)) + 2 * margin, combined);
    std::optional<Success> success =
        receive(job, combined, std::min(antennas[0].noise(), antennas[1].noise()) / 2);
    // The weights know nothing of an interferer that begins after the sync word, perhaps on one antenna only.
    for (Channel& antenna : antennas)
        if (!success && job.attempts > 0 && d_scanner.budget.allows(Work::retry))
            success = receive(job, antenna[trigger.place], antenna.noise());
    return success;
}

std::optional<Canceller::Success> Canceller::receive(Job& job, View x, float noise)
{
    Statistics& statistics = d_scanner.statistics;
    WorkBudget& budget = d_scanner.budget;
    budget.spend(WorkBudget::sync_fit);
    Demodulator demodulator(x, job.trigger.sync, job.trigger.guess, noise);
    for (Bytes previous; job.attempts < most_attempts;) {
        if (demodulator.retrying() && !budget.allows(Work::retry)) {
            statistics.shed_retries++;
            break;
        }
        std::optional<Bytes> frame = demodulator.next(budget);
        if (!frame)
            break;
        if (*frame == previous)
            continue;
        job.attempts++;
        (job.trigger.sync == Sync::adsb ? statistics.adsb_attempts : statistics.uplink_attempts)++;
        if (std::optional<Decoded> message = decode(deinterleave(*frame))) {
            frame->resize(frame_bytes(message->kind));
            return Success{std::move(*message), std::move(*frame), demodulator.waveform()};
        }
        previous = std::move(*frame);
    }
    return std::nullopt;
}

void Canceller::fit(View x, const Success& success)
{
    const Sync sync = sync_of(success.message.kind);
    const bool clean = success.message.corrected == 0;
    d_replica->fit(x, PhasePath(sync, clean ? success.frame : interleave(encode(success.message.payload))),
                   success.waveform);
    // A test transmitter sends wrong bytes on purpose. Then the frame as demodulated is what was on the air.
    const auto misfit = [](const Waveform& w) { return w.noise / w.power(); };
    if (!clean && misfit(success.waveform) < 0.1f &&
        2 * misfit(success.waveform) < misfit(d_replica->waveform())) {
        Replica other;
        other.fit(x, PhasePath(sync, success.frame), success.waveform);
        if (2 * misfit(other.waveform()) < misfit(d_replica->waveform()))
            *d_replica = std::move(other);
    }
}

/// Measures a decoded burst, takes it out of the samples, and has what it overlapped tried again.
/// Returns whether the message is new.
bool Canceller::accept(const Trigger& trigger, Success success)
{
    WorkBudget& budget = d_scanner.budget;
    const int bits = burst_bits(success.message.kind);
    const bool cancel = budget.allows(Work::cancellation);
    d_scanner.statistics.shed_cancellations += !cancel;

    Reception reception = {{}, {}, -1};
    for (int a = 0; a < int(d_scanner.antennas().size()); a++) {
        Channel& antenna = d_scanner.antennas()[a];
        fit(antenna[trigger.place], success);
        budget.spend(bits * WorkBudget::fitted_bit);
        const Waveform& waveform = d_replica->waveform();
        const Measurement heard =
            waveform.measure(d_replica->delay_variance(), std::min(antenna.noise(), 1.1f * waveform.noise));
        if (reception.antenna < 0 || heard.time_error_ns < reception.measurement.time_error_ns)
            reception.measurement = heard, reception.antenna = a;
        if (cancel && d_replica->subtract(antenna[trigger.place], antenna.noise()))
            budget.spend(bits * WorkBudget::cancelled_bit);
    }
    reception.measurement.position = (trigger.place + reception.measurement.position) * d_scanner.ratio();
    reception.message = std::move(success.message);
    revisit(trigger.place, bits, cancel);
    return d_outbox.add(std::move(reception));
}

void Canceller::revisit(Place start, int bits, bool cancelled)
{
    // Triggers within the burst were its own data, unless the new search finds them again.
    const Place from = start - 2 * sync_bits, to = start + 2 * bits + Kernels::cell;
    for (Job& job : d_jobs) {
        const Place place = job.trigger.place;
        if (place >= from && place < to)
            job.due = false;
        else if (cancelled && place < from && job.trigger.end() > start)
            job.due = job.due || job.counted;
    }
    if (cancelled)
        d_scanner.rescan(from, to);
}

} // namespace gr::uat::phy
