// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulator.h"

#include "phy/model/sync_fit.h"
#include "slicer.h"

namespace gr::uat::phy
{
namespace
{

// Signal over noise per sample, which is half of Eb/N0.
constexpr float strong = 7; ///< from here on the slicer mostly succeeds
constexpr float ample = 4;  ///< from here on noise is not why the sequence detector fails

} // namespace

Demodulator::Demodulator(View x, Sync sync, const Waveform& guess, float noise_floor, bool pulsed)
    : d_x(x), d_sync(sync), d_waveform(fit_sync(x, sync, guess)),
      d_may_slice(d_waveform.power() > strong * d_waveform.noise)
{
    using namespace tracking;
    if (d_waveform.power() <= ample * noise_floor)
        d_plan = {&first, &refined, &nominal, &refined_among_pulses, &agile, &collision};
    else if (pulsed)
        d_plan = {&first_among_pulses, &refined, &refined_among_pulses, &agile_among_pulses, &collision};
    else
        d_plan = {&first, &collision, &refined_among_pulses, &agile_among_pulses, &refined};
}

std::optional<Bytes> Demodulator::next(WorkBudget& budget)
{
    if (std::exchange(d_may_slice, false)) {
        budget.spend(WorkBudget::sliced_bit * burst_bits(longest(d_sync)));
        return slice(d_x, d_sync, d_waveform);
    }
    if (d_passes == d_plan.size())
        return std::nullopt;

    const Tracking* pass = d_plan[d_passes++];
    Waveform start = d_waveform;
    if (pass == &tracking::nominal)
        start.index = nominal_index;
    Detection detection =
        detect_sequence(d_x, d_sync, d_passes == 1 ? start : restart(d_x, d_sync, start), *pass);
    budget.spend(detection.bits * (pass->disturbance == Disturbance::noise ? 1 : WorkBudget::robust_bit));
    if (detection.frame.empty()) {
        d_passes = d_plan.size();
        return std::nullopt;
    }
    if (pass != &tracking::nominal)
        d_waveform = detection.waveform;
    return std::move(detection.frame);
}

} // namespace gr::uat::phy
