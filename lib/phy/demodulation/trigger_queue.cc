// SPDX-License-Identifier: GPL-3.0-or-later
#include "trigger_queue.h"

#include "crowding.h"

namespace gr::uat::phy
{
namespace
{

/// The gate opens up to this many samples before a strong burst.
constexpr int gate_lead = 320;
/// Noise that comes and goes looks like a collision too. So after this many separations in a row that gave no
/// message, one is made on suspicion only once in so many samples.
constexpr int most_vain_separations = 4;
constexpr SampleIndex suspicion_samples = SampleIndex(working_rate);

bool awaits_slicer(const Job& job) { return job.due && job.trigger.discriminated && !job.sliced; }

} // namespace

Job* TriggerQueue::find(const Trigger& trigger)
{
    const auto found = std::find_if(d_jobs.begin(), d_jobs.end(),
                                    [&](const Job& job) { return same_word(job.trigger, trigger); });
    return found == d_jobs.end() ? nullptr : &*found;
}

void TriggerQueue::collect(Scanner& scanner)
{
    for (const Trigger& trigger : scanner.take_triggers()) {
        Job* known = find(trigger);
        if (!known)
            d_jobs.push_back({trigger, !trigger.faint});
        else
            known->trigger = known->due ? merged(known->trigger, trigger) : trigger,
            known->due = !known->trigger.faint, known->deep_due = true;
    }
}

template <typename Predicate>
Job* TriggerQueue::strongest(Predicate eligible)
{
    Job* best = nullptr;
    for (Job& job : d_jobs)
        if (eligible(job) && (!best || job.trigger.strength > best->trigger.strength))
            best = &job;
    return best;
}

Job* TriggerQueue::next_to_slice(Scanner& scanner)
{
    collect(scanner);
    return strongest([&](const Job& job) { return awaits_slicer(job) && scanner.whole(job.trigger); });
}

SampleIndex TriggerQueue::first_unsliced() const
{
    SampleIndex first = INT64_MAX;
    for (const Job& job : d_jobs)
        if (awaits_slicer(job))
            first = std::min(first, job.trigger.start - gate_lead);
    return first;
}

Job* TriggerQueue::next(Scanner& scanner)
{
    collect(scanner);
    const Job* first =
        strongest([&](const Job& job) { return job.due && job.trigger.start < scanner.complete_before(); });
    if (!first)
        return nullptr;
    Job* next = strongest([&](const Job& job) {
        return job.due && job.trigger.start < first->trigger.end() && scanner.whole(job.trigger);
    });
    const bool suspicious = d_vain_separations < most_vain_separations ||
                            next->trigger.start > d_last_separation + suspicion_samples;
    judge_crowding(*next, d_jobs, suspicious, scanner);
    return next;
}

std::optional<Trigger> TriggerQueue::first_crowded() const
{
    std::optional<Trigger> first;
    for (const Job& job : d_jobs)
        if (job.crowded && (!first || job.trigger.start < first->start))
            first = job.trigger;
    return first;
}

void TriggerQueue::separated(SampleIndex before, bool company)
{
    for (Job& job : d_jobs)
        if (job.crowded && job.trigger.start < before)
            fall_back(job, company);
}

void TriggerQueue::note_separation(SampleIndex at, bool fruitful)
{
    d_last_separation = at;
    d_vain_separations = fruitful ? 0 : std::min(d_vain_separations + 1, most_vain_separations);
}

Job& TriggerQueue::job_for(const Trigger& trigger)
{
    Job* known = find(trigger);
    return known ? *known : d_jobs.emplace_back(Job{trigger, false});
}

Job* TriggerQueue::next_to_deepen(Scanner& scanner)
{
    return strongest(
        [&](const Job& job) { return job.deep_due && job.trigger.start < scanner.complete_before(); });
}

void TriggerQueue::revisit(Span burst, bool cancelled, Scanner& scanner)
{
    // Triggers within the burst were its own data, unless the new search finds them again.
    const Span changed = {burst.from - 2 * sync_bits, burst.to + Kernels::cell};
    for (Job& job : d_jobs) {
        const SampleIndex start = job.trigger.start;
        if (start >= changed.from && start < changed.to)
            job.due = job.deep_due = job.crowded = job.separated = false;
        else if (cancelled && start < changed.from && job.trigger.end() > burst.from)
            job.due = job.due || job.counted, job.deep_due = true, job.separated = false;
    }
    if (cancelled)
        scanner.rescan(changed);
}

void TriggerQueue::forget_before(SampleIndex index)
{
    erase_if(d_jobs, [index](const Job& job) { return job.trigger.start < index; });
}

} // namespace gr::uat::phy
