// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_detector.h"

#include <array>

namespace gr::uat::phy
{
namespace
{

constexpr int word_samples = 2 * sync_bits;
constexpr double offset_step_hz = 10e3;
constexpr double lowest_offset_hz = -offset_step_hz * (CarrierBank::offsets - 1) / 2;

/// Weak bursts are sought with the first of these. Each matches a sync word to within 0.08 of its own.
constexpr std::array<double, 5> indexes = {Waveform().index, 0.8, 0.96, 1.12, 1.28};

/// A word, in one of three overlapping bands of carrier offsets. The middle band covers a crystal 90 ppm off,
/// a transmitter's error and Doppler shift. The outer two are for worse radios, and ask for a better match.
struct Word {
    static constexpr double band_step_hz = 130e3;
    Sync sync;
    int band;      ///< -1, 0 or 1
    int index = 0; ///< which of `indexes`

    double centre() const { return 2 * pi * band * band_step_hz / bit_rate; }
};

Word word_of(const Candidate& candidate)
{
    constexpr double edge_hz = 100e3;
    const double hz = candidate.carrier * bit_rate;
    return {candidate.uplink ? Sync::uplink : Sync::adsb, int(hz > edge_hz) - int(hz < -edge_hz)};
}

/// Noise passes the screen at about one sample in 100. A higher threshold begins to lose the weakest bursts.
constexpr int screen_threshold = 2200;

/// The share of the samples' power that must match the word, for one antenna and on average for two. These
/// keep false triggers under the limits of DO-282B 2.2.8.2.6: 50 a second for ADS-B, 2 a minute for uplinks.
float least_share(Word word, std::size_t antennas)
{
    return (word.sync == Sync::adsb ? 0.185f : 0.265f) * (antennas == 1 ? 1 : 0.62f) *
           (word.band == 0 ? 1 : 1.15f);
}

/// Data resembles the word more than noise does, so this share of the power above the noise must match too.
constexpr float least_signal_share = 0.35f;
/// Pulses are not data, and need not match. But at least this share of the power is taken to be steady.
constexpr float least_steady_share = 0.6f;
/// A place is examined closely if it comes this near to a threshold.
constexpr float least_promise = 0.65f;

struct Templates {
    Scratch<word_samples> words[2][3][indexes.size()];
    CarrierBank bank;

    View operator[](Word word) { return words[int(word.sync)][word.band + 1][word.index]; }

    Templates()
    {
        float unused[3][word_samples];
        for (const Sync sync : {Sync::adsb, Sync::uplink})
            for (const int band : {-1, 0, 1})
                for (Word word = {sync, band}; word.index < int(indexes.size()); word.index++) {
                    Waveform waveform;
                    waveform.carrier = word.centre(), waveform.index = indexes[word.index];
                    PhasePath(sync, {}).trace(waveform, 0, word_samples,
                                              {unused[0], unused[1], unused[2], (*this)[word]});
                }
        for (int g = 0; g < CarrierBank::groups; g++)
            for (int f = 0; f < CarrierBank::offsets; f++) {
                const double turns =
                    (lowest_offset_hz + f * offset_step_hz) / working_rate * CarrierBank::group_samples * g;
                bank.re[g][f] = float(std::cos(2 * pi * turns) / word_samples);
                bank.im[g][f] = float(std::sin(2 * pi * turns) / word_samples);
            }
    }
};

/// A figure for each carrier offset.
struct Profile {
    std::array<float, CarrierBank::offsets> values = {};
    float peak = 0;

    /// Where it peaks, in radians per bit from the centre of its band.
    double carrier() const
    {
        const int f = int(std::max_element(values.begin(), values.end()) - values.begin());
        const bool inside = f > 0 && f + 1 < CarrierBank::offsets;
        const double offset = f + (inside ? vertex(values[f - 1], values[f], values[f + 1]) : 0);
        return 2 * pi * (lowest_offset_hz + offset * offset_step_hz) / bit_rate;
    }
};

/// The power that matches the word.
Profile correlate(View x, Word word)
{
    static Templates templates;
    Profile matched;
    matched.peak = kernels().match(x, templates[word], templates.bank, matched.values.data());
    return matched;
}

/// The share of the samples' power that could be a burst's, whose envelope is constant, by their fourth
/// moment.
float steady_share(View x, float total)
{
    constexpr float allowance = 1.2f; // for the estimate's own noise
    float powers[word_samples];
    for (int i = 0; i < word_samples; i++)
        powers[i] = power_at(x, i) / total;
    const float kurtosis = kernels().dot(powers, powers, word_samples) / word_samples;
    return std::max(allowance * std::sqrt(std::max(2 - kurtosis, 0.0f)), least_steady_share);
}

/// How well the samples at one place match a word.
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
            by_signal =
                std::min(by_signal, least_signal_share * steady_share(antenna.x + offset, total) * total);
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
std::optional<Trigger> confirm(const std::vector<Searched>& antennas, Place first, int offset, Word word)
{
    const Match middle = match(antennas, offset, word);
    if (middle.margin < least_promise)
        return std::nullopt;
    const Match before = match(antennas, offset - 1, word), after = match(antennas, offset + 1, word);
    const int shift = middle.margin >= std::max(before.margin, after.margin) ? 0
                      : after.margin > before.margin                         ? 1
                                                                             : -1;
    const Match& best = shift == 0 ? middle : shift > 0 ? after : before;
    if (best.margin < 1)
        return std::nullopt;
    Waveform guess;
    guess.delay = shift == 0 ? vertex(before.margin, middle.margin, after.margin) : -0.25 * shift;
    guess.carrier = word.centre() + best.profile.carrier();
    return Trigger{first + offset + shift, word.sync, guess, best.strength};
}

bool outscored(const Candidate* candidates, int count, int i)
{
    const auto beside = [&](int j) {
        return j >= 0 && j < count && std::abs(candidates[j].offset - candidates[i].offset) == 1 &&
               candidates[j].uplink == candidates[i].uplink;
    };
    return (beside(i - 1) && candidates[i - 1].score >= candidates[i].score) ||
           (beside(i + 1) && candidates[i + 1].score > candidates[i].score);
}

struct Identity {
    Word word;
    int shift;
    float share; ///< of the samples' power that the word matches
};

/// The word that best matches the samples at one of the first few places. Unusual ones are tried only if the
/// usual one matches poorly.
Identity identify(View x, int places, Sync sync, float least_unusual_share)
{
    constexpr float good_share = 0.7f; // no other would do much better
    const float total = power(x, word_samples) + least_power;
    Identity best = {{sync, 0}, 0, 0};
    for (int index = 0; index < int(indexes.size()); index++)
        for (const int band : {0, -1, 1}) {
            for (int shift = 0; shift < places; shift++) {
                const float share = correlate(x + shift, {sync, band, index}).peak / total;
                if (share > best.share && (index == 0 || share > least_unusual_share))
                    best = {{sync, band, index}, shift, share};
            }
            if (best.share >= good_share)
                return best;
        }
    return best;
}

Waveform waveform_of(Word word, const Profile& matched)
{
    Waveform guess;
    guess.carrier = word.centre() + matched.carrier(), guess.index = indexes[word.index];
    return guess;
}

/// The discriminator has the centre of the first bit between x[0] and x[1]. Samples with a `steady` envelope
/// are likely a burst, even if they fit the model poorly.
std::optional<Trigger> measure(View x, Place place, Sync sync, bool steady)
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
    return Trigger{place + shift, sync, guess, best.peak, place};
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

} // namespace

int find_triggers(const std::vector<Searched>& antennas, Place first, int n, WorkBudget& budget,
                  std::vector<Trigger>& triggers)
{
    int shed = 0;
    for (const Searched& screened : antennas)
        shed += for_each_candidate(
            n, budget,
            [&](int offset, int count, Candidate* out) {
                return kernels().screen(screened.x + offset, count, screen_threshold, out);
            },
            [&](int offset, const Candidate& candidate) {
                budget.spend(WorkBudget::candidate * antennas.size());
                if (const auto trigger = confirm(antennas, first, offset, word_of(candidate)))
                    triggers.push_back(*trigger);
            });
    return shed;
}

int find_strong_triggers(Searched antenna, Place first, int n, WorkBudget& budget,
                         std::vector<Trigger>& triggers)
{
    constexpr int most_errors = 4;         // as dump978 allows; random bits pass once in a million places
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

Waveform guess_waveform(View x, Sync sync)
{
    constexpr float least_unusual_share = 0.6f; // among so many words, one may match noise by chance
    const Word word = identify(x, 1, sync, least_unusual_share).word;
    return waveform_of(word, correlate(x, word));
}

} // namespace gr::uat::phy
