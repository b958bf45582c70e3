// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "excision.h"
#include "phy/dsp/work_budget.h"
#include "pulses.h"

namespace gr::uat::phy
{

/// Makes a copy of a stretch of samples without their interference: first what is narrow in frequency, then
/// what is short in time. The stream itself is never filtered, so only what is looked at costs anything.
class Cleaner
{
public:
    static constexpr int longest = burst_samples(Kind::uplink);
    /// The copy is clean for this many samples on either side of the stretch, and may be read further still.
    static constexpr int edge = 32, margin = 256;
    /// It reads this many samples on either side of the stretch.
    static constexpr int reach = 1088;

    struct Result {
        float excised = 0; ///< the share of the channel's bandwidth that went with the interference
        int pulses = 0;    ///< fitted and subtracted
        bool changed = false;
        int tones = 0; ///< frames that lost a tone where a run of zeros would put it
    };

    /// Both steps, on n samples.
    Result clean(View in, int n, const NoiseSpectrum& noise, const Wanted& wanted, WorkBudget& budget);
    /// The first step alone.
    Result excise(View in, int n, const NoiseSpectrum& noise, const Wanted& wanted, WorkBudget& budget);
    /// The second step alone.
    Result subtract_pulses(View in, int n, float noise, WorkBudget& budget);
    /// Turns down the pulses that are left in the copy, for a user that would take them for signal.
    /// Returns whether there were any.
    bool limit_pulses(int n, float noise);
    bool has_pulses(int n, float noise);

    View samples() { return d_copy.view() + reach; }

    /// The powers of the frame that begins at x[0], without its strong pulses.
    const Spectrum::Bins& analyse(View x, float noise);

private:
    template <typename Choose>
    Result filter(View in, View analysed, int first, int n, WorkBudget& budget, Choose choose);
    int subtract_from_copy(int n, float noise, WorkBudget& budget);
    View without_pulses(View in, int first, int n, float noise);
    View without_hidden_pulses(View in, int first, int n, float noise, WorkBudget& budget);

    Samples d_copy{longest + 2 * reach}, d_limited{longest + 2 * reach};
    Spectrum d_spectrum;
    Spectrum::Bins d_shares;
};

} // namespace gr::uat::phy
