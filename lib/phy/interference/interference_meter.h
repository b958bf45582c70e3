// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cleaner.h"
#include "phy/link/reception.h"

namespace gr::uat::phy
{

/// Measures what the receiver is fighting, from a frame now and then in which no burst is known.
/// Its figures cover the last 64 frames or so.
class InterferenceMeter
{
public:
    /// Takes the frame that begins at x[0]. `noise` is the power that cannot be filtered out.
    void measure(View x, const NoiseSpectrum& spectrum, float noise, Cleaner& cleaner);

    Interference report() const;

    float pulse_share() const { return d_pulse_share; }

    /// Whether even the better moments cost a burst 10 dB.
    bool always_disturbed() const { return d_always_disturbed; }

private:
    static constexpr int memory_frames = 64;

    float loss_db(float quantile) const;

    Bands d_heard = {}, d_left = {};
    float d_pulse_share = 0, d_excised_share = 0;
    std::array<float, memory_frames> d_losses_db = {};
    std::uint64_t d_frames = 0;
    bool d_always_disturbed = false;
};

} // namespace gr::uat::phy
