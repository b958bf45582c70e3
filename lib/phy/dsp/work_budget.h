// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>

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

    static constexpr double least_share = 0.02; ///< still enough for a busy site's strong bursts

    /// As the savings run down, work is shed in this order.
    enum class Work { retry, cancellation, trigger };

    void set_share(double share) { d_share = std::clamp(share, least_share, 1.0); }

    void earn(int samples)
    {
        d_savings = std::min(d_savings + d_share * per_sample * samples, d_share * most_savings);
    }
    void spend(double cost) { d_savings -= cost; }

    /// What may still be spent on this kind of work, if positive.
    double left(Work work) const
    {
        constexpr double retry_reserve = 0.5, cancellation_reserve = 0.25; // of the most savings
        const double reserve = work == Work::retry          ? retry_reserve
                               : work == Work::cancellation ? cancellation_reserve
                                                            : 0;
        return d_savings - reserve * d_share * most_savings;
    }
    bool allows(Work work) const { return left(work) > 0; }

private:
    static constexpr double per_sample = 3;                     ///< about half of a desktop's core
    static constexpr double most_savings = per_sample * 200000; ///< a tenth of a second's

    double d_share = 1, d_savings = most_savings;
};

} // namespace gr::uat::phy
