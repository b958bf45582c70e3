// SPDX-License-Identifier: GPL-3.0-or-later
// Correlates samples coherently with the sync words.
#pragma once

#include "phy/model/waveform.h"
#include <array>

namespace gr::uat::phy
{

constexpr int word_samples = 2 * sync_bits;

/// A word, in one of three overlapping bands of carrier offsets. The middle band covers a crystal 90 ppm off,
/// a transmitter's error and Doppler shift. The outer two are for worse radios, and ask for a better match.
struct Word {
    static constexpr double band_step_hz = 130e3;
    Sync sync;
    int band;      ///< -1, 0 or 1
    int index = 0; ///< which of the modulation indexes that are tried: 0 is the usual one

    /// The word whose band best suits a carrier offset.
    static Word near(Sync sync, double hz)
    {
        constexpr double band_edge_hz = 100e3;
        return {sync, int(hz > band_edge_hz) - int(hz < -band_edge_hz)};
    }

    double centre() const { return 2 * pi * band * band_step_hz / bit_rate; }
};

/// A figure for each carrier offset of a band.
struct Profile {
    std::array<float, CarrierBank::offsets> values = {};
    float peak = 0;
};

/// The power of the samples from x[0] on that matches the word.
Profile correlate(View x, Word word);

/// The word's index, and the carrier at which the profile peaks.
Waveform waveform_of(Word word, const Profile& profile);

/// The share of the power of a word's samples that could be a burst's, whose envelope is constant, by their
/// fourth moment. It is generous: a burst alone gives over one. `total` is their power.
float steady_share(View x, float total);

struct Identity {
    Word word;
    int shift;
    float share; ///< of the samples' power that the word matches
};

/// The word that best matches the samples at one of the first few positions. Unusual ones are tried only if
/// the usual one matches poorly.
Identity identify(View x, int shifts, Sync sync, float least_unusual_share);

/// The carrier and the index of a sync word that is known to be at x[0].
Waveform guess_waveform(View x, Sync sync);

} // namespace gr::uat::phy
