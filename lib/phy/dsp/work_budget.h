// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <limits>

namespace gr::uat::phy
{

/// Bounds the work that a second of signal can cause. It counts operations, not time, so that the same input
/// always gives the same output. The unit is the cost of one bit in the sequence detector.
class WorkBudget
{
public:
    // What things cost, as profiles show: each of these once, and each bit in these.
    static constexpr double candidate = 8, pulse = 80, sync_fit = 60, frame = 80;
    static constexpr double sliced_bit = 0.15, robust_bit = 1.5, fitted_bit = 0.4, cancelled_bit = 0.7;
    static constexpr double soft_bit = 4, searched_bit = 2, proven_bit = 2;
    static constexpr double extension = 1.2, correlation = 2; ///< in the separator

    static constexpr double least_share = 0.02; ///< still enough for a busy site's strong bursts
    /// The share of a receiver that need not keep up with real time.
    static constexpr double unhurried = std::numeric_limits<double>::infinity();

    /// As the savings run down, work is shed in this order.
    enum class Work { deep, separation, retry, cancellation, trigger };

    /// Deep decoding has savings of its own, so that it takes nothing from the rest. It ends at half the
    /// share.
    void set_share(double share)
    {
        d_share = std::clamp(share, least_share, 1.0);
        d_deep_share = std::clamp(share - 0.5, 0.0, unhurried_deep_share);
    }

    void earn(int samples)
    {
        d_savings = std::min(d_savings + d_share * per_sample * samples, d_share * most_savings);
        d_deep_savings =
            std::min(d_deep_savings + d_deep_share * per_sample * samples, d_deep_share * most_savings);
    }
    void spend(double cost) { d_savings -= cost; }
    void spend_deeply(double cost) { d_deep_savings -= cost; }

    /// What may still be spent on this kind of work, if positive.
    double left(Work work) const
    {
        constexpr double reserves[] = {0.75, 0.65, 0.5, 0.25,
                                       0}; // for each kind, as shares of the most savings
        const double unreserved = d_savings - reserves[int(work)] * d_share * most_savings;
        return work == Work::deep ? std::min(unreserved, d_deep_savings) : unreserved;
    }
    bool allows(Work work) const { return left(work) > 0; }

private:
    static constexpr double per_sample = 3;                     ///< about half of a desktop's core
    static constexpr double most_savings = per_sample * 200000; ///< a tenth of a second's
    static constexpr double unhurried_deep_share = 8; ///< enough for a channel that is full of weak uplinks

    double d_share = 1, d_savings = most_savings;
    double d_deep_share = unhurried_deep_share, d_deep_savings = unhurried_deep_share * most_savings;
};

} // namespace gr::uat::phy
