// SPDX-License-Identifier: GPL-3.0-or-later
#include "voting_demodulator.h"

#include "phy/fec/fec.h"
#include "phy/model/replica.h"
#include "phy/model/sync_fit.h"
#include "phy/search/sync_correlator.h"
#include "sequence_detector.h"
#include <stdexcept>
#include <string>

namespace gr::uat::phy
{
namespace
{

/// With no decoder to say which pass is right, three of them vote on each byte.
Detection vote(View x, Sync sync, const Detection& first)
{
    constexpr double nominal_reach = 0.025; // a fitted index this near is likely to be the standard's
    Waveform start = restart(x, sync, first.waveform);
    Detection best = detect_sequence(x, sync, start, tracking::all_round);
    if (best.frame.empty() || best.frame == first.frame)
        return first;
    const Bytes loose = detect_sequence(x, sync, start, tracking::agile).frame;
    if (std::abs(start.index - nominal_index) < nominal_reach)
        start.index = nominal_index;
    const Bytes tight = detect_sequence(x, sync, restart(x, sync, start), tracking::nominal).frame;
    for (std::size_t i = 0; i < std::min(loose.size(), tight.size()); i++)
        if (loose[i] == tight[i])
            best.frame[i] = loose[i];
    return best;
}

} // namespace

std::optional<Demodulated> demodulate(Sync sync, const std::vector<std::complex<float>>& samples)
{
    const int length = Burst::length(sync);
    if (int(samples.size()) != length)
        throw std::invalid_argument("this burst needs " + std::to_string(length) + " samples, not " +
                                    std::to_string(samples.size()));
    constexpr int padding = 128; // the detector reads whole blocks, and past the burst's end
    Samples padded(length + 2 * padding);
    kernels().convert(SampleFormat::cf32, samples.data(), length, {}, padded.view() + padding);
    const View x = padded.view() + (padding + Burst::lead);

    const Detection first =
        detect_sequence(x, sync, fit_sync(x, sync, guess_waveform(x, sync)), tracking::first);
    if (first.frame.empty())
        return std::nullopt;
    const Detection best = vote(x, sync, first);

    Replica replica;
    replica.fit(x, PhasePath(sync, as_sent(best.frame)), best.waveform);
    Measurement measurement = replica.waveform().measure(replica.delay_variance(), replica.waveform().noise);
    measurement.position += Burst::lead;
    return Demodulated{best.frame, measurement};
}

} // namespace gr::uat::phy
