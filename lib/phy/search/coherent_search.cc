// SPDX-License-Identifier: GPL-3.0-or-later
#include "coherent_search.h"

#include "sync_correlator.h"

namespace gr::uat::phy
{
namespace
{

/// In the screen's own units. Noise passes at about one sample in 100, and a higher threshold begins to lose
/// the weakest bursts.
constexpr int screen_threshold = 2200; // tuned on weak
constexpr int faint_screen_threshold = 1700;

/// The share of the samples' power that must match a word. These keep false triggers under the limits of
/// DO-282B 2.2.8.2.6: 50 a second for ADS-B, and 2 a minute for uplinks.
constexpr float least_adsb_share = 0.185f, least_uplink_share = 0.265f;
/// The mean of two antennas' shares varies less by chance, so this much of the threshold keeps the same rate.
constexpr float two_antenna_factor = 0.62f;
/// Few radios need the outer bands, so they ask for this much more, and add few false triggers.
constexpr float outer_band_factor = 1.15f;

/// A faint trigger needs only this much of the threshold. It goes to no hard-decision decoder.
constexpr float faint_adsb_margin = 0.95f, faint_uplink_margin = 0.75f;

/// Data resembles the word more than noise does, so this share of the power above the noise must match too.
constexpr float least_signal_share = 0.35f;
/// Pulses are not data, and need not match. But at least this share of the power is taken to be steady.
constexpr float least_steady_share = 0.6f;
/// A position is examined closely if it comes this near to a threshold.
constexpr float least_promise = 0.65f;

/// The delay, in samples, that is assumed if the neighbour of a candidate matches better than it does.
constexpr double toward_candidate = 0.25;

Word word_of(const Candidate& candidate)
{
    return Word::near(candidate.uplink ? Sync::uplink : Sync::adsb, candidate.carrier * bit_rate);
}

float least_share(Word word, std::size_t antennas)
{
    return (word.sync == Sync::adsb ? least_adsb_share : least_uplink_share) *
           (antennas == 1 ? 1 : two_antenna_factor) * (word.band == 0 ? 1 : outer_band_factor);
}

/// How well the samples at one position match a word.
struct Match {
    float margin = 0; ///< over the threshold, as a ratio
    float strength = 0;
    Profile profile;
};

/// The best of each antenna alone and of both together.
Match match(const std::vector<Searched>& antennas, int offset, Word word)
{
    Match best, together;
    for (const Searched& antenna : antennas) {
        const Profile matched = correlate(antenna.x + offset, word);
        const float total = power(antenna.x + offset, word_samples) + least_power;
        float by_signal = least_signal_share * (total - antenna.noise);
        if (matched.peak > least_steady_share * least_promise * least_signal_share * total)
            by_signal = std::min(
                by_signal, least_signal_share *
                               std::max(steady_share(antenna.x + offset, total), least_steady_share) * total);
        const float margin = matched.peak / std::max(least_share(word, 1) * total, by_signal);
        if (margin > best.margin)
            best = {margin, matched.peak, matched};
        if (antennas.size() == 1)
            return best;
        const float weight = 0.5f / std::max(least_share(word, 2) * total, by_signal);
        for (int f = 0; f < CarrierBank::offsets; f++) {
            together.profile.values[f] += weight * matched.values[f];
            together.margin = std::max(together.margin, together.profile.values[f]);
        }
        together.strength = std::max(together.strength, matched.peak);
    }
    return together.margin > best.margin ? together : best;
}

/// Correlates at the candidate and beside it, since the screen may be a sample off.
std::optional<Trigger> confirm(const std::vector<Searched>& antennas, SampleIndex first, int offset,
                               Word word, bool faint)
{
    const float least_margin = !faint ? 1 : word.sync == Sync::adsb ? faint_adsb_margin : faint_uplink_margin;
    const Match middle = match(antennas, offset, word);
    if (middle.margin < least_promise * least_margin)
        return std::nullopt;
    const Match before = match(antennas, offset - 1, word), after = match(antennas, offset + 1, word);
    const int shift = middle.margin >= std::max(before.margin, after.margin) ? 0
                      : after.margin > before.margin                         ? 1
                                                                             : -1;
    const Match& best = shift == 0 ? middle : shift > 0 ? after : before;
    if (best.margin < least_margin)
        return std::nullopt;
    Waveform guess = waveform_of(word, best.profile);
    guess.delay = shift == 0 ? vertex(before.margin, middle.margin, after.margin) : -toward_candidate * shift;
    return Trigger{first + offset + shift, word.sync, guess, best.strength, {}, best.margin < 1};
}

} // namespace

int find_triggers(const std::vector<Searched>& antennas, SampleIndex first, int n, bool faint,
                  WorkBudget& budget, std::vector<Trigger>& triggers)
{
    int shed = 0;
    for (const Searched& screened : antennas)
        shed += for_each_candidate(
            n, budget,
            [&](int offset, int count, Candidate* out) {
                return kernels().screen(screened.x + offset, count,
                                        faint ? faint_screen_threshold : screen_threshold, out);
            },
            [&](int offset, const Candidate& candidate) {
                budget.spend(WorkBudget::candidate * antennas.size());
                if (const auto trigger = confirm(antennas, first, offset, word_of(candidate), faint))
                    triggers.push_back(*trigger);
            });
    return shed;
}

} // namespace gr::uat::phy
