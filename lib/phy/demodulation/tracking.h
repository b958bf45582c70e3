// SPDX-License-Identifier: GPL-3.0-or-later
// What each pass of the sequence detector assumes. A pass that assumes more hears weaker bursts, but loses
// those that break its assumptions, so the demodulator tries several.
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::uat::phy
{

/// What the detector takes to be beside the burst.
enum class Disturbance {
    noise,     ///< white, and of one level
    pulses,    ///< noise whose level changes quickly
    collision, ///< one other burst, nearly as strong
};

/// How far the sequence detector trusts the waveform that it is given, and how steady it takes it to be.
struct Tracking {
    float carrier_deviation; ///< of the carrier that it is given, in radians per bit; 0.01 is 1.66 kHz
    float index_deviation;   ///< of the index that it is given
    float phase_noise; ///< variance gained with each bit, in radians squared; 0.001 is a line 166 Hz wide
    float settling; ///< deviation of the carrier at the first bit from where it settles, in radians per bit
    Disturbance disturbance = Disturbance::noise;

    /// The variance that the carrier gains at a bit of the burst.
    float carrier_noise(int bit) const
    {
        constexpr double settling_bits = 30; ///< the time constant of a carrier that is pulled at power-on
        constexpr int settled_bits = 300;    ///< after which nothing is left of that
        /// In radians squared per bit squared. It keeps the covariance positive.
        constexpr double least_carrier_noise = 1e-9;
        const double unsettled = settling * std::exp(-std::min(bit, settled_bits) / settling_bits);
        return float(unsettled * unsettled * 2 / settling_bits + least_carrier_noise);
    }

    constexpr Tracking beside(Disturbance other) const
    {
        return {carrier_deviation, index_deviation, phase_noise, settling, other};
    }
};

namespace tracking
{

/// In radians squared. It is wide, because the sync word that gave the phase is about to be used again.
constexpr float first_phase_variance = 0.2f;

/// The first pass knows what 36 bits at the threshold show: the carrier to 3 kHz, and the index hardly better
/// than transmitters differ. It allows for an ordinary oscillator, which is pulled by 5 kHz as the power
/// comes on.
constexpr float sync_carrier = 0.02f;           // tuned on weak rough
constexpr float sync_index = 0.04f;             // tuned on weak rough
constexpr float ordinary_phase_noise = 0.0008f; // tuned on weak rough
constexpr float ordinary_settling = 0.03f;      // tuned on weak rough
constexpr Tracking first = {sync_carrier, sync_index, ordinary_phase_noise, ordinary_settling};

/// A later pass knows what the whole burst showed, which is about ten times as exact, and hopes for a good
/// oscillator.
constexpr float burst_carrier = 0.003f;     // tuned on weak rough
constexpr float burst_index = 0.004f;       // tuned on weak rough
constexpr float good_phase_noise = 0.0001f; // tuned on weak rough
constexpr float no_settling = 0;
constexpr Tracking refined = {burst_carrier, burst_index, good_phase_noise, no_settling};

/// A synthesised transmitter has exactly the standard's index, and next to no phase noise. A wrong index has
/// spoilt the earlier passes' carrier, so this one trusts it no more than the first did.
constexpr float exact_index = 0.002f;         // tuned on weak
constexpr float least_phase_noise = 0.00002f; // tuned on weak
constexpr Tracking nominal = {sync_carrier, exact_index, least_phase_noise, no_settling};

/// A poor oscillator has a line over 1 kHz wide, and drifts by 5 kHz or more.
constexpr float drifting_carrier = 0.03f;  // tuned on rough
constexpr float drifting_index = 0.01f;    // tuned on rough
constexpr float poor_phase_noise = 0.008f; // tuned on rough
constexpr float poor_settling = 0.04f;     // tuned on rough
constexpr Tracking agile = {drifting_carrier, drifting_index, poor_phase_noise, poor_settling};

/// In a collision the earlier estimates are half as good as a sync word's alone, and the other burst jostles
/// the phase.
constexpr float collided_carrier = 0.01f;      // tuned on collision
constexpr float collided_index = 0.02f;        // tuned on collision
constexpr float collided_phase_noise = 0.008f; // tuned on collision
constexpr float slight_settling = 0.01f;       // tuned on collision chain_rough
constexpr Tracking collision = {collided_carrier, collided_index, collided_phase_noise, slight_settling,
                                Disturbance::collision};

constexpr Tracking first_among_pulses = first.beside(Disturbance::pulses);
constexpr Tracking refined_among_pulses = refined.beside(Disturbance::pulses);
constexpr Tracking agile_among_pulses = agile.beside(Disturbance::pulses);

/// Where only one second pass can be had, it lies between `first` and `refined`.
constexpr float all_round_carrier = 0.004f;      // tuned on chain_rough
constexpr float all_round_phase_noise = 0.0005f; // tuned on chain_rough chain_weak
constexpr Tracking all_round = {all_round_carrier, burst_index, all_round_phase_noise, slight_settling};

} // namespace tracking

} // namespace gr::uat::phy
