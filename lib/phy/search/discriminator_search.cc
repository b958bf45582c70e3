// SPDX-License-Identifier: GPL-3.0-or-later
#include "discriminator_search.h"

#include "sync_correlator.h"

namespace gr::uat::phy
{
namespace
{

/// The discriminator has the centre of the first bit between x[0] and x[1]. Samples with a `steady` envelope
/// are likely a burst, even if they fit the model poorly.
std::optional<Trigger> measure(View x, SampleIndex start, Sync sync, bool steady)
{
    // Like the discriminator, this looks at the phase alone, so that a pulse cannot outweigh the word.
    constexpr float least_phase_share = 0.3f;
    constexpr int n = word_samples + 1;
    float weights[n];
    for (int i = 0; i < n; i++)
        weights[i] = 1 / std::sqrt(power_at(x, i) + least_power);
    Scratch<n> phases;
    kernels().weigh(x, weights, n, phases);
    const auto [word, shift, share] = identify(phases, 2, sync, 0);
    if (share < (steady ? least_phase_share / 2 : least_phase_share))
        return std::nullopt;

    const Profile best = correlate(x + shift, word);
    Waveform guess = waveform_of(word, best);
    guess.delay =
        vertex(correlate(x + (shift - 1), word).peak, best.peak, correlate(x + (shift + 1), word).peak);
    return Trigger{start + shift, sync, guess, best.peak, start};
}

} // namespace

int find_strong_triggers(Searched antenna, SampleIndex first, int n, WorkBudget& budget,
                         std::vector<Trigger>& triggers)
{
    constexpr int most_errors = 4;         // as dump978 allows; random bits pass once in a million positions
    constexpr float least_power_ratio = 2; // over the noise, unless saturation has made the envelope constant
    return for_each_candidate(
        n, budget,
        [&](int offset, int count, Candidate* out) {
            return kernels().discriminate(antenna.x + offset, count, most_errors, out);
        },
        [&](int offset, const Candidate& candidate) {
            budget.spend(2 * WorkBudget::candidate);
            const View x = antenna.x + offset;
            const float total = power(x, word_samples) + least_power;
            const bool steady = steady_share(x, total) > 1;
            const Sync sync = candidate.uplink ? Sync::uplink : Sync::adsb;
            if (total > least_power_ratio * antenna.noise || steady)
                if (const auto trigger = measure(x, first + offset, sync, steady))
                    triggers.push_back(*trigger);
        });
}

} // namespace gr::uat::phy
