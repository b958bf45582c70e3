// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "outbox.h"
#include "replica.h"
#include "scanner.h"

#include <memory>

namespace gr::uat::phy
{

/// Successive interference cancellation: decides which trigger to try next, and what to try again.
class Canceller
{
public:
    /// Frames that one sync word may send to the decoder. A random frame passes as ADS-B with probability
    /// 1.03e-9 (Doc 9861 Part II, Appendix D), so this keeps each message under the standard's 1e-8.
    static constexpr int most_attempts = 9;

    explicit Canceller(const InputSettings& settings);

    std::vector<Reception> push(const void* const* inputs, std::size_t count);
    /// Given the `end` of the samples, it spends nothing on bursts that cannot be whole by then.
    std::vector<Reception> finish(Place end = INT64_MAX);

    Outbox& outbox() { return d_outbox; }
    Scanner& scanner() { return d_scanner; }

private:
    struct Job {
        Trigger trigger;
        bool due = true; ///< not yet tried on the samples as they are now
        bool counted = false;
        int attempts = 0;
    };
    struct Success {
        Decoded message;
        Bytes frame; ///< as demodulated
        Waveform waveform;
    };

    void on_hop(std::vector<Reception>& out);
    template <typename Predicate>
    Job* strongest(Predicate eligible);
    Job* choose();
    void work();
    void collect_triggers();
    std::optional<Success> receive(Job& job);
    std::optional<Success> receive(Job& job, View x, float noise);
    void fit(View x, const Success& success);
    bool accept(const Trigger& trigger, Success success);
    void revisit(Place start, int bits, bool cancelled);

    Scanner d_scanner;
    Outbox d_outbox;
    std::vector<Job> d_jobs;
    std::shared_ptr<Replica> d_replica = std::make_shared<Replica>(); ///< working space, which copies share
    Samples d_combined;
    Place d_end = INT64_MAX;
};

} // namespace gr::uat::phy
