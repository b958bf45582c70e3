// SPDX-License-Identifier: GPL-3.0-or-later
// The receiver's model of a burst, shared by everything that compares samples with bits.
#pragma once

#include "phy/dsp/samples.h"
#include "phy/link/reception.h"

namespace gr::uat::phy
{

/// How one transmitter's burst looks in the samples.
struct Waveform {
    double delay = 0;       ///< of the centre of the first bit, in samples
    double clock_error = 0; ///< by how much a bit is longer than two samples, as a fraction
    double carrier = 0;     ///< offset, in radians per bit
    double index = 0.64;    ///< Annex 10 only sets a minimum of 0.6, and real transmitters reach 0.72
    double shape = 0; ///< of the frequency pulse: 0 is a raised cosine of roll-off 0.5, 1 Gaussian, BT 0.5
    Complex gain = 0; ///< at sample 0, before any bit has turned the phase
    float noise = 0;  ///< power of all else in the samples

    double sample_of(double bit) const { return delay + 2 * (1 + clock_error) * bit; }
    double carrier_hz() const { return carrier * bit_rate / (2 * pi); }
    float power() const { return std::max(std::norm(gain), least_power); }

    /// In most radios one crystal drives the tuner and the converter, so the carrier foretells this error.
    double likely_clock_error() const { return -carrier_hz() / phy::carrier_hz; }
    /// From that, for a transmitter's 20 ppm in both carrier and bit rate.
    static constexpr double clock_error_deviation = 35e-6;

    /// Among transmitters, which use both kinds of filter.
    static constexpr double likely_shape = 0.3, shape_deviation = 0.7;

    /// Keeps a fit to noise within what a transmitter could send, and so within the samples at hand.
    void constrain();

    /// For users. The position is the delay, and `noise_floor` is the power where nothing is sent.
    Measurement measure(double delay_variance, float noise_floor) const;
};

/// The share of its phase that a bit has turned, t bits after its centre; with its derivatives.
struct PhasePulse {
    float value, by_time, by_shape;
};
PhasePulse phase_pulse(double t, double shape);

/// A burst's bits, kept as the running count of ones minus zeros, which the phase follows.
class PhasePath
{
public:
    /// The sync word and then the frame, which may be empty, in the order sent.
    PhasePath(Sync sync, const Bytes& frame);

    int bits() const { return d_bits; }

    /// Arrays with room for n rounded up to a multiple of 8.
    struct Trace {
        float* count;   ///< the running count, smoothed by the pulse: the phase in units of pi * index
        float* by_time; ///< its derivative, per bit
        float* by_shape;
        View signal; ///< of amplitude 1, with the carrier
    };

    /// Models n samples from sample `first`: few enough that the clock error does not show within them.
    void trace(const Waveform& waveform, int first, int n, const Trace& out) const;

private:
    static constexpr int margin = 96;

    int d_bits;
    std::vector<float> d_counts; ///< at the start of each bit, each twice, between margins
};

/// The signal of amplitude 1 whose phase follows these counts, which begin at sample `first`.
void modulate(const Waveform& waveform, const float* counts, int first, int n, View out);

/// Reads n samples from a fractional position. `narrow` also filters out the noise beside the signal.
void interpolate(View x, double position, int n, View out, bool narrow = false);

} // namespace gr::uat::phy
