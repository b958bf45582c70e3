// SPDX-License-Identifier: GPL-3.0-or-later
// What goes into the receiving classes, and what comes out.
#pragma once

#include "link.h"
#include "sample_format.h"

#include <array>
#include <complex>

namespace gr::uat::phy
{

struct InputSettings {
    double sample_rate = 2083334;
    SampleFormat format = SampleFormat::cf32;
    double channel_offset_hz = 0; ///< where 978 MHz lies in the samples, if the radio is tuned off-centre
    int antennas = 1;             ///< 1 or 2, sampled together
};

struct Measurement {
    double position = 0;      ///< of the centre of the first sync bit, in input samples from the first
    double time_error_ns = 0; ///< standard deviation of that position
    double level_dbfs = 0;
    double ebn0_db = 0;
    double carrier_offset_hz = 0;
};

struct Reception {
    Decoded message;
    Measurement measurement;
    int antenna = 0; ///< the one that heard it best
};

/// The samples after a sync word, enough for the longest burst that it can begin.
struct Burst {
    static constexpr int lead = 32; ///< samples before the first sync bit, and after the last bit
    Sync sync;
    std::vector<std::complex<float>> samples; ///< two for each bit
    Measurement measurement;                  ///< from the sync word alone

    static constexpr int length(Sync sync) { return 2 * burst_bits(longest(sync)) + 2 * lead; }
};

/// What is on the air besides bursts and white noise, over the last two seconds or so.
struct Interference {
    using Bands = std::array<float, 64>; ///< of equal width, across twice the bit rate

    bool known = false;
    double pulse_share = 0;   ///< of the time
    double excised_share = 0; ///< of the channel's bandwidth
    double loss_db = 0;       ///< an estimate of how much stronger a burst must be for it
    /// The spectrum before and after cleaning. In each band, white noise has its power per sample.
    Bands heard = {}, left = {};
};

/// Totals since the start, and the present state of the channel.
struct Statistics {
    std::uint64_t samples = 0;
    std::uint64_t invalid_samples = 0; ///< NaN, infinite or absurdly large, and replaced by zero
    std::uint64_t clipped_samples = 0; ///< I or Q at full scale
    std::uint64_t adsb_triggers = 0;
    std::uint64_t uplink_triggers = 0;
    std::uint64_t adsb_attempts = 0; ///< frames given to the Reed-Solomon decoder
    std::uint64_t uplink_attempts = 0;
    std::uint64_t basic_messages = 0;
    std::uint64_t long_messages = 0;
    std::uint64_t uplink_messages = 0;
    std::uint64_t deep_messages = 0; ///< of those, how many only deep decoding recovered
    std::uint64_t pulses_removed = 0;
    std::uint64_t shed_deep = 0; ///< left undone to stay within the work limit
    std::uint64_t shed_retries = 0;
    std::uint64_t shed_cancellations = 0;
    std::uint64_t shed_triggers = 0;
    int carriers = 0;         ///< steady carriers being notched now
    double noise_dbfs = -200; ///< in a band of twice the bit rate
    Interference interference;
};

} // namespace gr::uat::phy
