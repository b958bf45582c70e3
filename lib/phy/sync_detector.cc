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

/// A word, in one of three overlapping bands of carrier offsets. The middle band covers a crystal 90 ppm off,
/// a transmitter's error and Doppler shift. The outer two are for worse radios, and ask for a better match.
struct Word {
    static constexpr double band_step_hz = 130e3;
    Sync sync;
    int band; ///< -1, 0 or 1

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

struct Templates {
    Scratch<word_samples> words[2][3];
    CarrierBank bank;

    View operator[](Word word) { return words[int(word.sync)][word.band + 1]; }

    Templates()
    {
        float unused[3][word_samples];
        for (const Sync sync : {Sync::adsb, Sync::uplink})
            for (const int band : {-1, 0, 1}) {
                Waveform waveform;
                waveform.carrier = Word{sync, band}.centre();
                PhasePath(sync, {}).trace(waveform, 0, word_samples,
                                          {unused[0], unused[1], unused[2], (*this)[{sync, band}]});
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

/// How well the samples at one place match a word.
struct Match {
    float margin = 0; ///< over the threshold, as a ratio
    float strength = 0;
    Profile profile;
};

/// The best of each antenna alone and of both together.
Match match(std::vector<Channel>& antennas, Place place, Word word)
{
    Match best, together;
    for (Channel& antenna : antennas) {
        const Profile matched = correlate(antenna[place], word);
        const float total = power(antenna[place], word_samples) + least_power;
        const float by_signal = least_signal_share * (total - antenna.noise());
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
std::optional<Trigger> confirm(std::vector<Channel>& antennas, Place place, Word word)
{
    constexpr float least_promise = 0.65f;
    const Match middle = match(antennas, place, word);
    if (middle.margin < least_promise)
        return std::nullopt;
    const Match before = match(antennas, place - 1, word), after = match(antennas, place + 1, word);
    const int shift = middle.margin >= std::max(before.margin, after.margin) ? 0
                      : after.margin > before.margin                         ? 1
                                                                             : -1;
    const Match& best = shift == 0 ? middle : shift > 0 ? after : before;
    if (best.margin < 1)
        return std::nullopt;
    Waveform guess;
    guess.delay = shift == 0 ? vertex(before.margin, middle.margin, after.margin) : -0.25 * shift;
    guess.carrier = word.centre() + best.profile.carrier();
    return Trigger{place + shift, word.sync, guess, best.strength};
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

} // namespace

int find_triggers(std::vector<Channel>& antennas, Channel& screened, Place from, Place to, WorkBudget& budget,
                  std::vector<Trigger>& triggers)
{
    int shed = 0;
    Candidate candidates[Kernels::screen_span];
    for (Place first = from; first < to; first += Kernels::screen_span) {
        const int n = int(std::min<Place>(to - first, Kernels::screen_span));
        const int count = kernels().screen(screened[first], n, screen_threshold, candidates);
        for (int i = 0; i < count; i++) {
            if (outscored(candidates, count, i))
                continue;
            if (!budget.allows(WorkBudget::Work::trigger)) {
                shed++;
                continue;
            }
            budget.spend(WorkBudget::candidate * antennas.size());
            if (const auto trigger = confirm(antennas, first + candidates[i].offset, word_of(candidates[i])))
                triggers.push_back(*trigger);
        }
    }
    return shed;
}

Waveform guess_waveform(View x, Sync sync)
{
    Waveform guess;
    float best = 0;
    for (const int band : {-1, 0, 1}) {
        const Word word = {sync, band};
        if (const Profile matched = correlate(x, word); matched.peak > best)
            best = matched.peak, guess.carrier = word.centre() + matched.carrier();
    }
    return guess;
}

} // namespace gr::uat::phy
