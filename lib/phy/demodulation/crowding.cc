// SPDX-License-Identifier: GPL-3.0-or-later
#include "crowding.h"

#include "separator.h"

namespace gr::uat::phy
{
namespace
{

/// A burst with less than this many times the floor's power, an Eb/N0 of 6 dB, is not worth separating.
constexpr float least_crowded = 2; // tuned on crowd
/// A neighbour is in the way from this share of a burst's strength on.
constexpr float least_neighbour = 0.1f;

/// Beside a neighbour, the usual pass and the one for a collision often succeed, and the rest hardly ever.
constexpr int neighboured_passes = 2;
/// A sync word where a burst has been cancelled is nearly always what that left, and seldom another burst's.
constexpr int remnant_passes = 1;

bool is_remnant(const Trigger& trigger, const Job& other)
{
    return other.cancelled > 0 &&
           may_be_echo(trigger.start - other.trigger.start, trigger.strength / other.cancelled);
}

bool is_neighbour(const Trigger& trigger, const Job& other)
{
    const SampleIndex apart = other.trigger.start - trigger.start;
    const float share = other.trigger.strength / trigger.strength;
    return (other.due || other.crowded) && other.trigger.sync == Sync::adsb && apart != 0 &&
           std::abs(apart) < burst_samples(Kind::long_) - 2 * sync_bits && share > least_neighbour &&
           !may_be_echo(apart, share);
}

/// Whether a stronger burst, which has failed by itself, covers much of this one.
bool is_buried(const Trigger& trigger, const Job& other)
{
    return other.crowded && other.trigger.strength > trigger.strength &&
           std::abs(other.trigger.start - trigger.start) < burst_samples(Kind::basic) - 2 * sync_bits;
}

} // namespace

bool has_collision(Antenna& antenna, const Trigger& trigger)
{
    constexpr int word_cells = 4;     // that lie wholly in the sync word
    constexpr int lasting_cells = 12; // 92 us, which outlasts pulses
    constexpr float rise = 1.4f;      // of the power: another burst 4 dB down
    const float* powers = antenna.powers(trigger.start) + 1;
    const float limit = rise * kernels().sum(powers, word_cells) / word_cells;
    int raised = 0;
    for (int c = 0; c < burst_samples(longest(trigger.sync)) / Kernels::cell && raised < lasting_cells; c++)
        raised = powers[c] > limit ? raised + 1 : 0;
    return raised == lasting_cells;
}

void judge_crowding(Job& job, const std::vector<Job>& jobs, bool suspicious, Scanner& scanner)
{
    const Trigger& trigger = job.trigger;
    Antenna& antenna = scanner.antennas()[0];
    const auto any = [&](auto is) {
        return std::any_of(jobs.begin(), jobs.end(), [&](const Job& other) { return is(trigger, other); });
    };
    if (job.separated || trigger.sync != Sync::adsb)
        return;
    job.crowded = false, job.passes.reset();
    if (any(is_remnant)) {
        job.passes = remnant_passes;
        return;
    }
    if (trigger.strength < least_crowded * antenna.floor() || is_swamped(antenna) ||
        trigger.start - Separator::lead < scanner.oldest())
        return;
    const bool neighboured = any(is_neighbour);
    job.crowded = neighboured || suspicious;
    if (!job.crowded || scanner.antennas().size() > 1 || !scanner.budget.allows(WorkBudget::Work::separation))
        return;
    if ((suspicious && has_collision(antenna, trigger)) || any(is_buried))
        job.passes = 0;
    else if (neighboured)
        job.passes = neighboured_passes;
}

void fall_back(Job& job, bool company)
{
    const std::optional<int> deserved = company ? std::optional(neighboured_passes) : std::nullopt;
    if (job.passes && job.passes != deserved)
        job.passes = deserved, job.due = job.separated = true;
    job.crowded = false;
}

} // namespace gr::uat::phy
