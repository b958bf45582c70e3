// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"

#include "phy/cancellation/canceller.h"
#include "phy/cancellation/outbox.h"
#include "phy/deep/deep_decoder.h"
#include "phy/demodulation/separator.h"

namespace gr::uat::phy
{

/// All that the receiver remembers. A copy can run on by itself.
struct Receiver::State {
    explicit State(const InputSettings& settings) : scanner(settings), outbox(scanner.ratio()) {}

    /// The receiver's loop, which runs each time that the front end has made another batch of samples.
    void receive(std::vector<Reception>& out)
    {
        scanner.learn_noise();

        // Strong bursts cost little to find and to slice. Once they are gone, there is less to search.
        scanner.search_strong();
        while (Job* job = queue.next_to_slice(scanner)) {
            job->sliced = true;
            if (is_complete(*job))
                accept(*job, BurstDecoder(*job, scanner, *workspace).slice());
        }

        // Successive cancellation: the strongest burst goes first, and then what it hid is searched for.
        scanner.search_weak(queue.first_unsliced());
        decode_due();

        // Soft decisions are the last resort, and may bare more for the hard ones.
        while (Job* job = scanner.deep ? queue.next_to_deepen(scanner) : nullptr) {
            job->deep_due = false;
            if (is_complete(*job))
                accept(*job, decode_deeply(*job, scanner, *workspace, history));
            decode_due();
        }

        scanner.settle();
        queue.forget_before(scanner.final_before());
        outbox.release(scanner.final_before() - Kernels::cell, out);
    }

    /// Each burst by itself, and then together those that stand in one another's way.
    void decode_due()
    {
        for (;;) {
            while (Job* job = queue.next(scanner)) {
                job->due = false;
                if (is_complete(*job))
                    accept(*job, BurstDecoder(*job, scanner, *workspace).decode());
            }
            const std::optional<Trigger> first = queue.first_crowded();
            if (!first)
                return;
            decode_crowd(*first);
        }
    }

    void decode_crowd(const Trigger& first)
    {
        if (!scanner.budget.allows(WorkBudget::Work::separation)) {
            scanner.statistics.shed_retries++;
            return queue.separated(first.start + 1, false);
        }
        Antenna& antenna = scanner.antennas()[0];
        Crowd crowd = separator->separate(antenna, first, std::min(scanner.newest(), end), scanner.budget);
        queue.separated(crowd.searched, !crowd.parts.empty());

        // Each burst is measured and cancelled with the others out of its way, as well as they are known.
        std::vector<std::pair<Part*, Decoding>> decoded;
        std::vector<Part*> failed;
        for (Part& part : crowd.parts) {
            BurstDecoder decoder(queue.job_for(part.trigger), scanner, *workspace);
            if (std::optional<Decoding> decoding = decoder.decode(part.frame, part.trigger.guess))
                decoded.emplace_back(&part, std::move(*decoding));
            else
                failed.push_back(&part);
        }
        queue.note_separation(crowd.searched, !decoded.empty());
        if (decoded.empty())
            return;
        for (Part& part : crowd.parts)
            part.add_to(antenna, -1);
        for (auto& [part, decoding] : decoded) {
            part->add_to(antenna, 1);
            Job& job = queue.job_for(part->trigger);
            job.trigger = part->trigger;
            deliver(job, decoding, true);
        }
        for (Part* part : failed)
            part->add_to(antenna, 1);
        for (auto& [part, decoding] : decoded)
            queue.revisit(span_of(part->trigger, decoding), true, scanner);
    }

    /// If a burst was decoded, takes it out of the samples and has what it overlapped tried again.
    void accept(Job& job, std::optional<Decoding> decoding)
    {
        if (!decoding)
            return;
        const bool cancel = scanner.budget.allows(WorkBudget::Work::cancellation);
        scanner.statistics.shed_cancellations += !cancel;
        deliver(job, *decoding, cancel);
        queue.revisit(span_of(job.trigger, *decoding), cancel, scanner);
    }

    static Span span_of(const Trigger& trigger, const Decoding& decoding)
    {
        return {trigger.start, trigger.start + burst_samples(decoding.message.kind)};
    }

    /// Measures a decoded burst, cancels it if asked to, and puts it in the outbox.
    void deliver(Job& job, const Decoding& decoding, bool cancel)
    {
        const Trigger trigger = job.trigger;
        Reception reception =
            measure_and_cancel(decoding, job, scanner.antennas(), cancel, workspace->replica, scanner.budget);
        reception.measurement.position = (trigger.start + reception.measurement.position) * scanner.ratio();

        // Another burst may start at the very same time. But if this one has come before, only its remains
        // are left.
        const bool fresh = outbox.add(std::move(reception));
        job = {trigger, false, fresh ? 0 : Job::most_attempts};
        job.cancelled = trigger.strength;
        job.deep_due = false, job.deep_attempts = fresh ? 0 : Job::most_deep_attempts;
        if (fresh && scanner.deep)
            history.remember(decoding.message.payload);
    }

    /// Whether enough of the burst came before the end of the stream for the code to mend the rest.
    bool is_complete(const Job& job) const
    {
        const Kind shortest = job.trigger.sync == Sync::adsb ? Kind::basic : Kind::uplink;
        return job.trigger.start + burst_samples(shortest) - sync_bits <= end;
    }

    std::vector<Reception> finish()
    {
        std::vector<Reception> out;
        scanner.finish([&] { receive(out); });
        outbox.release(INT64_MAX, out);
        return out;
    }

    Scanner scanner;
    TriggerQueue queue;
    Outbox outbox;
    History history;
    std::shared_ptr<BurstDecoder::Workspace> workspace = std::make_shared<BurstDecoder::Workspace>();
    std::shared_ptr<Separator> separator = std::make_shared<Separator>();
    SampleIndex end = INT64_MAX;
};

Receiver::Receiver(const InputSettings& settings) : d_state(std::make_unique<State>(settings)) {}

Receiver::~Receiver() = default;

std::vector<Reception> Receiver::push(const void* const* inputs, std::size_t count)
{
    std::vector<Reception> out;
    if (!d_finished)
        d_state->scanner.push(inputs, count, [&] { d_state->receive(out); });
    return counted(std::move(out));
}

std::vector<Reception> Receiver::finish()
{
    return std::exchange(d_finished, true) ? std::vector<Reception>() : counted(d_state->finish());
}

/// A copy is run to its end, so that the stream itself can go on undisturbed.
std::vector<Reception> Receiver::peek()
{
    const std::uint64_t samples = d_state->scanner.statistics.samples;
    if (d_finished || std::exchange(d_samples_at_peek, samples) == samples)
        return {};
    const double ratio = d_state->scanner.ratio();
    if (d_copy)
        *d_copy = *d_state;
    else
        d_copy = std::make_unique<State>(*d_state);
    d_copy->end = SampleIndex(samples / ratio);
    std::vector<Reception> whole = d_copy->finish();
    const auto unfinished = [&](const Reception& r) {
        constexpr int slack = 4; // samples: the position is of the first bit's centre, and not exact
        return r.measurement.position + ratio * (burst_samples(r.message.kind) - slack) > samples;
    };
    erase_if(whole, [&](const Reception& r) { return unfinished(r) || !d_state->outbox.preempt(r); });
    return counted(std::move(whole));
}

std::vector<Reception> Receiver::counted(std::vector<Reception> receptions)
{
    Statistics& s = d_state->scanner.statistics;
    for (const Reception& reception : receptions) {
        s.basic_messages += reception.message.kind == Kind::basic;
        s.long_messages += reception.message.kind == Kind::long_;
        s.uplink_messages += reception.message.kind == Kind::uplink;
        s.deep_messages += reception.message.deep;
    }
    return receptions;
}

void Receiver::set_work_limit(double share) { d_state->scanner.budget.set_share(share); }

void Receiver::set_deep(bool deep) { d_state->scanner.deep = deep; }

void Receiver::set_channel_offset(double hz) { d_state->scanner.set_channel_offset(hz); }

Statistics Receiver::statistics() const { return d_state->scanner.statistics; }

} // namespace gr::uat::phy
