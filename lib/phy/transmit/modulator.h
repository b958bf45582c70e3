// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/link/link.h"

#include <complex>

namespace gr::uat::phy
{

/// The frequency pulse. The default is the example filter of DO-282B Appendix H.3.
struct Pulse {
    enum class Shape { raised_cosine, gaussian, rectangular };
    Shape shape = Shape::raised_cosine;
    double bandwidth = 0.5; ///< a raised cosine's roll-off (0 to 1), or a Gaussian's BT (0.2 to 10)
};

/// When and how one burst is sent. The defaults conform; the rest is for simulating other transmitters.
struct Emission {
    double sample_rate = 2083334;
    double position = 0; ///< of the centre of the first sync bit, in samples; may lie outside the buffer
    double amplitude = 1;
    double phase = 0; ///< in radians
    double carrier_offset_hz = 0;
    double index = nominal_index;
    double bit_rate_error_ppm = 0;
    /// Of a raised-cosine rise that ends half a bit before the sync word, and a like fall.
    double ramp_bits = 4;

    /// The samples that are not zero, as positions.
    double start() const;
    double end(std::size_t frame_bytes) const;
};

/// Continuous-phase FSK, evaluated at each sample's exact time. Zeros are sent during the ramps.
///
/// Nothing is filtered afterwards, so the envelope is constant, and whatever of the spectrum lies
/// beyond half the sample rate folds back. All throw std::invalid_argument for a setting out of range.
class Modulator
{
public:
    explicit Modulator(Pulse pulse = {});

    /// Adds whatever part of the burst falls within samples[0, count). The frame is in air order.
    void add_burst(std::complex<float>* samples, std::size_t count, Sync sync, const Bytes& frame,
                   const Emission& emission) const;

private:
    /// For each pattern of the bits whose pulses overlap, their phase along one bit, in units of pi h.
    std::vector<float> d_phases;
};

} // namespace gr::uat::phy
