// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/search/scanner.h"

namespace gr::uat::phy
{

/// A trigger, and what has been tried on it.
struct Job {
    /// Frames that one sync word may send to the decoder. A random frame passes as ADS-B with probability
    /// 1.03e-9 (Doc 9861 Part II, Appendix D), so this keeps each message under the standard's 1e-8.
    static constexpr int most_attempts = 9;
    static constexpr int most_deep_attempts = 2; ///< the second is for after a cancellation

    Trigger trigger;
    bool due = true; ///< not yet tried on the samples as they are now
    int attempts = 0;
    bool counted = false;                       ///< in the statistics
    bool sliced = false, discriminated = false; ///< each is tried once
    Bytes last_frame = {};
    bool deep_due = true; ///< as `due`, for deep decoding
    int deep_attempts = 0;

    /// Of the sequence detector, if not all ways to demodulate it by itself are worth their time and
    /// attempts.
    std::optional<int> passes = {};
    bool crowded = false;   ///< if it fails by itself, it is to be detected together with its neighbours
    bool separated = false; ///< that has been tried on the samples as they are now
    float cancelled = 0;    ///< the strength of a burst that has been taken out from here
};

/// Decides which trigger to try next, and what to try again.
class TriggerQueue
{
public:
    /// The strongest whole burst that a discriminator found, if it has not been given to the slicer yet.
    Job* next_to_slice(Scanner& scanner);
    /// Where the first such burst that is not whole yet may make itself felt.
    SampleIndex first_unsliced() const;

    /// The strongest trigger before complete_before(), unless a stronger burst begins within it.
    Job* next(Scanner& scanner);

    /// The same for deep decoding, of the triggers that are left when next() gives none.
    Job* next_to_deepen(Scanner& scanner);

    /// The earliest trigger that has failed by itself, and may have done so for its neighbours.
    std::optional<Trigger> first_crowded() const;
    /// The crowded triggers before a sample have been given to the separator, which found some `company` or
    /// none.
    void separated(SampleIndex before, bool company);
    /// A separation is `fruitful` if it gave a message. While few are, fewer triggers count as crowded.
    void note_separation(SampleIndex at, bool fruitful);
    /// The job for a sync word that the separator found. The search may have missed it.
    Job& job_for(const Trigger& trigger);

    /// A burst has been decoded. If it was `cancelled` too, what it overlapped is worth another try.
    void revisit(Span burst, bool cancelled, Scanner& scanner);

    void forget_before(SampleIndex index);

private:
    void collect(Scanner& scanner);
    Job* find(const Trigger& trigger);
    template <typename Predicate>
    Job* strongest(Predicate eligible);

    std::vector<Job> d_jobs;
    SampleIndex d_last_separation = 0;
    int d_vain_separations = 0; ///< in a row
};

} // namespace gr::uat::phy
