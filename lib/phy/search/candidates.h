// SPDX-License-Identifier: GPL-3.0-or-later
// What the two searches share: a cheap test of every sample gives candidates, which are then examined.
#pragma once

#include "phy/dsp/samples.h"
#include "phy/dsp/work_budget.h"

namespace gr::uat::phy
{

/// One antenna's samples, from the first position to be searched on.
struct Searched {
    View x;
    float noise;
};

/// Whether the candidate one sample earlier or later is better.
inline bool outscored(const Candidate* candidates, int count, int i)
{
    const auto beside = [&](int j) {
        return j >= 0 && j < count && std::abs(candidates[j].offset - candidates[i].offset) == 1 &&
               candidates[j].uplink == candidates[i].uplink;
    };
    return (beside(i - 1) && candidates[i - 1].score >= candidates[i].score) ||
           (beside(i + 1) && candidates[i + 1].score > candidates[i].score);
}

/// Calls check(offset, candidate) for the best of what screen(offset, n, candidates) finds, as far as the
/// budget goes. Returns how many were left unchecked.
template <typename Screen, typename Check>
int for_each_candidate(int n, WorkBudget& budget, Screen screen, Check check)
{
    int shed = 0;
    Candidate candidates[Kernels::screen_span];
    for (int offset = 0; offset < n; offset += Kernels::screen_span) {
        const int count = screen(offset, std::min(n - offset, Kernels::screen_span), candidates);
        for (int i = 0; i < count; i++) {
            if (outscored(candidates, count, i))
                continue;
            if (budget.allows(WorkBudget::Work::trigger))
                check(offset + candidates[i].offset, candidates[i]);
            else
                shed++;
        }
    }
    return shed;
}

} // namespace gr::uat::phy
