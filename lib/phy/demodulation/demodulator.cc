// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulator.h"

#include "phy/fec/fec.h"
#include "phy/model/replica.h"
#include "phy/model/sync_fit.h"
#include "phy/search/sync_detector.h"

#include <stdexcept>
#include <string>
#include <utility>

namespace gr::uat::phy
{
namespace
{

// Signal over noise per sample, which is half of Eb/N0.
constexpr float strong = 7; ///< from here on the slicer mostly succeeds
constexpr float ample = 4;  ///< from here on noise is not why the sequence detector fails

constexpr double highest_whole_bit_index = 0.75;

/// Knows only what the sync word showed.
constexpr Tracking first_pass = {0.02f, 0.04f, 0.0008f, 0.03f};
/// Starts from what the whole burst showed.
constexpr Tracking refined = {0.003f, 0.004f, 0.0001f, 0};
/// For a transmitter with exactly the standard's index, and a clean carrier.
constexpr Tracking nominal = {0.02f, 0.002f, 0.00002f, 0};
/// For a noisy or drifting carrier.
constexpr Tracking agile = {0.03f, 0.01f, 0.008f, 0.04f};
/// For a collision.
constexpr Tracking rivalled = {0.01f, 0.02f, 0.002f, 0.01f, Disturbance::rival};
/// Three of those again, for noise whose level changes quickly.
constexpr Tracking first_among_pulses = {0.02f, 0.04f, 0.0008f, 0.03f, Disturbance::pulses};
constexpr Tracking refined_among_pulses = {0.003f, 0.004f, 0.0001f, 0, Disturbance::pulses};
constexpr Tracking agile_among_pulses = {0.03f, 0.01f, 0.008f, 0.04f, Disturbance::pulses};
/// The best single second pass, over clean and rough transmitters.
constexpr Tracking all_round = {0.004f, 0.004f, 0.0005f, 0.01f};

/// Another pass starts from the level that the last one knew, and from the sync word's phase.
Waveform restart(View x, Sync sync, const Waveform& known)
{
    Waveform start = known;
    measure_sync(x, sync, start);
    start.gain = std::polar(std::abs(known.gain), std::arg(start.gain));
    start.noise = known.noise;
    return start;
}

/// With no decoder to say which pass is right, three of them vote on each byte.
Detection vote(View x, Sync sync, const Detection& first)
{
    constexpr double nominal_reach = 0.025; // a fitted index this near is likely to be the standard's
    Waveform start = restart(x, sync, first.waveform);
    Detection best = detect_sequence(x, sync, start, all_round);
    if (best.frame.empty() || best.frame == first.frame)
        return first;
    const Bytes loose = detect_sequence(x, sync, start, agile).frame;
    if (std::abs(start.index - nominal_index) < nominal_reach)
        start.index = nominal_index;
    const Bytes tight = detect_sequence(x, sync, restart(x, sync, start), nominal).frame;
    for (std::size_t i = 0; i < std::min(loose.size(), tight.size()); i++)
        if (loose[i] == tight[i])
            best.frame[i] = loose[i];
    return best;
}

/// Decides each bit by which way the phase turned across it. That is ten times cheaper, and 8 dB worse.
Bytes slice(View x, Sync sync, const Waveform& w)
{
    constexpr int block_bytes = 12, bits = 8 * block_bytes;
    static_assert(frame_bytes(Kind::long_) % block_bytes == 0 &&
                  frame_bytes(Kind::uplink) % block_bytes == 0);
    // At a high index a whole bit turns the phase by half a turn, either way, so only its middle half is
    // used.
    const int lag = w.index < highest_whole_bit_index ? 2 : 1;
    const float cosine = float(std::cos(w.carrier * lag / 2)), sine = float(std::sin(w.carrier * lag / 2));
    Bytes frame(frame_bytes(longest(sync)));
    Scratch<2 * bits + 8> edges, turns;
    for (std::size_t first = 0; first < frame.size(); first += block_bytes) {
        interpolate(x, w.sample_of(sync_bits + 8.0 * first + bits / 2) - bits - lag / 2.0, 2 * bits + 8,
                    edges, lag == 2);
        kernels().derotate(edges + lag, edges, 2 * bits, turns);
        for (int i = 0; i < block_bytes; i++) {
            unsigned byte = 0;
            for (int k = 16 * i; k < 16 * i + 16; k += 2)
                byte = byte << 1 | (turns.im[k] * cosine > turns.re[k] * sine);
            frame[first + i] = std::uint8_t(byte);
        }
    }
    return frame;
}

} // namespace

Demodulator::Demodulator(View x, Sync sync, const Waveform& guess, float channel_noise, bool pulsed)
    : d_x(x), d_sync(sync), d_waveform(fit_sync(x, sync, guess)),
      d_may_slice(d_waveform.power() > strong * d_waveform.noise)
{
    if (d_waveform.power() <= ample * channel_noise)
        d_plan = {&first_pass, &refined, &nominal, &refined_among_pulses, &agile, &rivalled};
    else if (pulsed)
        d_plan = {&first_among_pulses, &refined, &refined_among_pulses, &agile_among_pulses, &rivalled};
    else
        d_plan = {&first_pass, &rivalled, &refined_among_pulses, &agile_among_pulses, &refined};
}

std::optional<Bytes> Demodulator::next(WorkBudget& budget)
{
    if (std::exchange(d_may_slice, false)) {
        budget.spend(WorkBudget::sliced_bit * burst_bits(longest(d_sync)));
        return slice(d_x, d_sync, d_waveform);
    }
    if (d_passes == d_plan.size())
        return std::nullopt;

    const Tracking* tracking = d_plan[d_passes++];
    Waveform start = d_waveform;
    if (tracking == &nominal)
        start.index = nominal_index;
    Detection detection =
        detect_sequence(d_x, d_sync, d_passes == 1 ? start : restart(d_x, d_sync, start), *tracking);
    budget.spend(detection.bits *
                 (tracking->disturbance == Disturbance::noise ? 1 : WorkBudget::rivalled_bit));
    if (detection.frame.empty()) {
        d_passes = d_plan.size();
        return std::nullopt;
    }
    if (tracking != &nominal)
        d_waveform = detection.waveform;
    return std::move(detection.frame);
}

Bytes discriminate(View x, Sync sync)
{
    Bytes frame(frame_bytes(longest(sync)));
    int i = 2 * sync_bits;
    for (std::uint8_t& byte : frame)
        for (const int end = i + 16; i < end; i += 2)
            byte = std::uint8_t(byte << 1 | (x.im[i + 1] * x.re[i] > x.re[i + 1] * x.im[i]));
    return frame;
}

std::optional<Demodulated> demodulate(Sync sync, const std::vector<std::complex<float>>& samples)
{
    const int length = Burst::length(sync);
    if (int(samples.size()) != length)
        throw std::invalid_argument("this burst needs " + std::to_string(length) + " samples, not " +
                                    std::to_string(samples.size()));
    constexpr int padding = 128;
    Samples padded(length + 2 * padding);
    kernels().convert(SampleFormat::cf32, samples.data(), length, {}, padded.view() + padding);
    const View x = padded.view() + (padding + Burst::lead);

    const Detection first = detect_sequence(x, sync, fit_sync(x, sync, guess_waveform(x, sync)), first_pass);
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
