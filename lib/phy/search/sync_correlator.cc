// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_correlator.h"

namespace gr::uat::phy
{
namespace
{

/// Half a step off, a word still matches to 97 %.
constexpr double offset_step_hz = 10e3;
constexpr double lowest_offset_hz = -offset_step_hz * (CarrierBank::offsets - 1) / 2;

/// Weak bursts are sought with the first of these. Each matches a sync word to within 0.08 of its own.
constexpr std::array<double, 5> indexes = {Waveform().index, 0.8, 0.96, 1.12, 1.28};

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

} // namespace

Profile correlate(View x, Word word)
{
    static Templates templates;
    Profile matched;
    matched.peak = kernels().match(x, templates[word], templates.bank, matched.values.data());
    return matched;
}

Waveform waveform_of(Word word, const Profile& profile)
{
    const auto& values = profile.values;
    const int f = int(std::max_element(values.begin(), values.end()) - values.begin());
    const bool inside = f > 0 && f + 1 < CarrierBank::offsets;
    const double offset = f + (inside ? vertex(values[f - 1], values[f], values[f + 1]) : 0);
    Waveform guess;
    guess.carrier = word.centre() + 2 * pi * (lowest_offset_hz + offset * offset_step_hz) / bit_rate;
    guess.index = indexes[word.index];
    return guess;
}

float steady_share(View x, float total)
{
    constexpr float allowance = 1.2f; // for the estimate's own noise
    float powers[word_samples];
    for (int i = 0; i < word_samples; i++)
        powers[i] = power_at(x, i) / total;
    const float kurtosis = kernels().dot(powers, powers, word_samples) / word_samples;
    return allowance * std::sqrt(std::max(2 - kurtosis, 0.0f));
}

Identity identify(View x, int shifts, Sync sync, float least_unusual_share)
{
    constexpr float good_share = 0.7f; // no other would do much better
    const float total = power(x, word_samples) + least_power;
    Identity best = {{sync, 0}, 0, 0};
    for (int index = 0; index < int(indexes.size()); index++)
        for (const int band : {0, -1, 1}) {
            for (int shift = 0; shift < shifts; shift++) {
                const float share = correlate(x + shift, {sync, band, index}).peak / total;
                if (share > best.share && (index == 0 || share > least_unusual_share))
                    best = {{sync, band, index}, shift, share};
            }
            if (best.share >= good_share)
                return best;
        }
    return best;
}

Waveform guess_waveform(View x, Sync sync)
{
    constexpr float least_unusual_share = 0.6f; // among so many words, one may match noise by chance
    const Word word = identify(x, 1, sync, least_unusual_share).word;
    return waveform_of(word, correlate(x, word));
}

} // namespace gr::uat::phy
