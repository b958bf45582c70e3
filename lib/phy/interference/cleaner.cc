// SPDX-License-Identifier: GPL-3.0-or-later
#include "cleaner.h"

namespace gr::uat::phy
{
namespace
{

/// A strong pulse would be filtered as if it lasted the whole frame. So the filter is given samples without
/// those that have this many times the power around them. A noise-like neighbour seldom swells so much.
constexpr float strong_pulse_ratio = 20; // tuned on dme neighbour
/// What limit_pulses() turns down. White noise has no such cell in a whole burst.
constexpr float pulse_ratio = 2.5f; // tuned on dme crackle

/// Pulses may be hiding under a carrier if the filter takes this share of the channel, and leaves less than
/// that share of the power.
constexpr float wide_excision = 0.06f, little_left = 0.25f;

/// A run of zeros is a tone from 220 to 420 kHz below the centre, unless the radio is far off.
constexpr int lowest_zeros_bin = Spectrum::bins / 2 - int(420e3 / Spectrum::bin_hz),
              zeros_bins = int(200e3 / Spectrum::bin_hz);

constexpr float tone_share = 0.97f; ///< of its bin

/// Frames for n samples: how many, and how many samples each cleans.
struct Framing {
    int frames, each;

    explicit Framing(int n)
        : frames((n + Spectrum::middle - 1) / Spectrum::middle), each(whole_cells((n + frames - 1) / frames))
    {
    }
    /// Read before the first sample.
    int lead() const { return (Spectrum::bins - each) / 2; }
    int length() const { return whole_cells(frames * each + 2 * lead()); }
};

} // namespace

/// Copies n samples from `first` on, and subtracts the bins that choose() picks from those of `analysed`.
template <typename Choose>
Cleaner::Result Cleaner::filter(View in, View analysed, int first, int n, WorkBudget& budget, Choose choose)
{
    const Framing framing(n);
    const int around = margin - edge;
    copy(in + (first - around), framing.frames * framing.each + 2 * around, samples() + (first - around));
    Result result;
    for (int frame = 0; frame < framing.frames; frame++, first += framing.each) {
        d_spectrum.analyse(analysed + (first - framing.lead()));
        if (!choose(d_spectrum.powers(), d_shares))
            continue;
        d_spectrum.subtract(d_shares, samples() + first, framing.each);
        result.excised += channel_mean(d_shares) / framing.frames;
        result.tones +=
            kernels().first_above(&d_shares[lowest_zeros_bin], zeros_bins, tone_share) < zeros_bins;
        result.changed = true;
    }
    budget.spend(framing.frames * WorkBudget::frame);
    return result;
}

View Cleaner::without_pulses(View in, int first, int n, float noise)
{
    const Pulses pulses(in + first, n, noise);
    if (!pulses.exceed(strong_pulse_ratio))
        return in;
    const View limited = d_limited.view() + reach;
    pulses.limit(strong_pulse_ratio, limited + first);
    return limited;
}

/// The same for pulses that stand out only once the carriers are gone. The carriers themselves stay whole.
View Cleaner::without_hidden_pulses(View in, int first, int n, float noise, WorkBudget& budget)
{
    filter(in, in, first, n, budget, find_carriers);
    const View rest = samples(), limited = without_pulses(rest, first, n, noise);
    if (limited.re == rest.re)
        return in;
    add_scaled(rest + first, -1, n, limited + first);
    add_scaled(in + first, 1, n, limited + first);
    return limited;
}

Cleaner::Result Cleaner::excise(View in, int n, const NoiseSpectrum& noise, const Wanted& wanted,
                                WorkBudget& budget)
{
    const auto interference = [&](const Spectrum::Bins& powers, Spectrum::Bins& shares) {
        return find_interference(powers, noise, wanted, shares);
    };
    const Framing framing(n + 2 * edge);
    const int first = -edge - framing.lead();
    View analysed = without_pulses(in, first, framing.length(), noise.level());
    const Result result = filter(in, analysed, -edge, n + 2 * edge, budget, interference);
    if (result.excised < wide_excision || power(samples(), n) > little_left * power(analysed, n))
        return result;
    analysed = without_hidden_pulses(in, first, framing.length(), noise.level(), budget);
    return filter(in, analysed, -edge, n + 2 * edge, budget, interference);
}

Cleaner::Result Cleaner::clean(View in, int n, const NoiseSpectrum& noise, const Wanted& wanted,
                               WorkBudget& budget)
{
    Result result = excise(in, n, noise, wanted, budget);
    result.pulses = subtract_from_copy(n, noise.level(), budget);
    result.changed |= result.pulses > 0;
    return result;
}

Cleaner::Result Cleaner::subtract_pulses(View in, int n, float noise, WorkBudget& budget)
{
    copy(in + -margin, n + 2 * margin, samples() + -margin);
    const int pulses = subtract_from_copy(n, noise, budget);
    return {0, pulses, pulses > 0};
}

int Cleaner::subtract_from_copy(int n, float noise, WorkBudget& budget)
{
    const int affordable = int(budget.left(WorkBudget::Work::cancellation) / WorkBudget::pulse);
    const int pulses = Pulses(samples() + -edge, n + 2 * edge, noise).subtract(affordable);
    budget.spend(pulses * WorkBudget::pulse);
    return pulses;
}

bool Cleaner::limit_pulses(int n, float noise)
{
    const View first = samples() + -edge;
    const Pulses pulses(first, n + 2 * edge, noise);
    const bool found = pulses.exceed(pulse_ratio);
    if (found)
        pulses.limit(pulse_ratio, first);
    return found;
}

bool Cleaner::has_pulses(int n, float noise) { return Pulses(samples(), n, noise).exceed(pulse_ratio); }

const Spectrum::Bins& Cleaner::analyse(View x, float noise)
{
    d_spectrum.analyse(without_pulses(x, 0, Spectrum::bins, noise));
    return d_spectrum.powers();
}

} // namespace gr::uat::phy
