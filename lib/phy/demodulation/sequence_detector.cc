// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence_detector.h"

#include "phy/model/sync_fit.h"
#include "timing_loop.h"

#include <array>
#include <cstring>

namespace gr::uat::phy
{
namespace
{

constexpr int states = Trellis::states, block_bits = Trellis::block_bits, block_samples = 2 * block_bits;
constexpr int first_bit = 3;         ///< the first state holds bits 0 to 3 of the sync word
constexpr float blanking_power = 8;  ///< in multiples of the mean; what is stronger is a pulse
constexpr float least_noise = 0.08f; ///< beside a signal of power 1, for what the model lacks
/// Power beyond the burst's own is taken for another burst's from this ratio on, and nine tenths of its
/// amplitude is relied on. What then remains of it in the phase error has about this variance.
constexpr float least_interferer = 0.2f, interferer_trust = 0.9f, collision_noise = 0.08f;
/// Among pulses, a sample whose error has more than this power counts for less.
constexpr float outlier_power = 0.7f; // tuned on crackle
/// Among pulses, a sample is turned down from this many times the burst's power.
constexpr float limiting_power = 2; // tuned on crackle clatter
/// Student's metric counts in powers of two, and its distribution has about two degrees of freedom.
constexpr float nats_among_pulses = 1.4f;
/// In samples squared, added to the sync word's own: its fit assumed a pulse shape.
constexpr double least_delay_variance = 1e-3;
/// A block of equal bits says nothing of the delay or the shape. These keep its error from being divided by
/// zero.
constexpr double least_delay_size = 1, least_shape_size = 0.01;
/// The branches are tabulated again once the pulse's shape has moved this far, which is 0.02 radians of
/// phase.
constexpr double shape_tolerance = 0.15;
/// A trigger in noise is given up after this many blocks. An uplink survives a longer disturbance.
constexpr int adsb_trial_blocks = 4, uplink_trial_blocks = 20;
/// The best path explains about 0.27 of the power of noise, and 0.5 of a burst's that can just be decoded.
constexpr float noise_share = 0.33f;
/// Pulses add power that no path explains.
constexpr float noise_share_among_pulses = 0.25f;

int sign(unsigned bits, int position) { return int(bits >> position & 1) * 2 - 1; }

class Detector
{
public:
    Detector(View x, Sync sync, const Waveform& waveform, const Tracking& tracking, SoftDecisions* soft);
    Detection run();

private:
    void expect();
    void interpolate_limited(double position);
    void read(int bit);
    float prior(int bit) const;
    SoftDecisions::Row in_nats(const Trellis::Row& metrics) const;
    void advance(int bit);
    float follow(int bit, int state, bool learn);
    Waveform refined(int state) const;
    Bytes trace_back(int state, int bytes) const;
    int best_state() const
    {
        return int(std::max_element(d_trellis.metric, d_trellis.metric + states) - d_trellis.metric);
    }

    View d_x;
    Sync d_sync;
    Waveform d_waveform;
    Tracking d_tracking;
    SoftDecisions* d_soft;
    float d_noise;       ///< beside a signal of power 1
    float d_nats;        ///< in one unit of the metric
    float d_least_share; ///< of a block's power that a path must explain to be taken for a burst
    TimingLoop d_timing;
    Trellis d_trellis;
    Scratch<block_samples> d_block;
    /// How each expected phase, laid out as in the trellis, changes with delay and shape.
    Trellis::Row d_by_delay[2][2], d_by_shape[2][2];
    double d_expected_shape = 0;
    std::vector<std::array<std::uint32_t, states>> d_forgotten; ///< after each block
};

Detector::Detector(View x, Sync sync, const Waveform& w, const Tracking& tracking, SoftDecisions* soft)
    : d_x(x), d_sync(sync), d_waveform(w), d_tracking(tracking), d_soft(soft),
      d_noise(std::max(w.noise / w.power(), least_noise)),
      d_nats(tracking.disturbance == Disturbance::pulses ? nats_among_pulses : 2 / d_noise),
      d_least_share(tracking.disturbance == Disturbance::pulses ? noise_share_among_pulses : noise_share),
      d_timing(sync_delay_variance(w) + least_delay_variance)
{
    int start = 0;
    double count = 0;
    for (int k = 0; k <= first_bit; k++) {
        start |= sync_bit(sync, k) << k;
        count += sign(start, k) * (k < first_bit ? 1 : 0.5);
    }
    const double phase = std::arg(w.gain) + pi * w.index * count + w.carrier * w.sample_of(first_bit) / 2;
    const float index_deviation = float(pi) * tracking.index_deviation;

    Loop<Trellis::Row>& loop = d_trellis.loop;
    loop = {};
    std::fill_n(loop.re, states, float(std::cos(phase)));
    std::fill_n(loop.im, states, float(std::sin(phase)));
    std::fill_n(loop.pp, states, tracking::first_phase_variance);
    std::fill_n(loop.cc, states, tracking.carrier_deviation * tracking.carrier_deviation);
    std::fill_n(loop.ii, states, index_deviation * index_deviation);
    std::fill_n(d_trellis.forgotten, states, 0);
    std::fill_n(d_trellis.metric, states, -Trellis::ruled_out);
    d_trellis.metric[start] = 0;
    // A bit has two samples, and half of their noise is across the phase.
    d_trellis.measurement_noise =
        tracking.disturbance == Disturbance::collision ? collision_noise : d_noise / 4;
    if (tracking.disturbance == Disturbance::pulses)
        d_trellis.measurement_noise /= 2; // the metric takes the larger errors out
    d_trellis.interferer = 0;
    d_trellis.outlier_weight = tracking.disturbance == Disturbance::pulses ? 1 / outlier_power : 0;
    d_trellis.phase_noise = tracking.phase_noise;

    float turns[states];
    for (int s = 0; s < states; s++)
        turns[s] = float(w.index * (sign(s, 2) + sign(s, 3)) / 4 + w.carrier / (2 * pi));
    kernels().phasors(turns, 1, 0, 0, states, {d_trellis.turn_re, d_trellis.turn_im});
    expect();
}

/// Tabulates each branch's two samples, a quarter of a bit on either side of the centre.
void Detector::expect()
{
    const Waveform& w = d_waveform;
    const float radians = float(pi * w.index);
    Trellis::Row turns[2][2];
    for (int late = 0; late < 2; late++) {
        const double t = late ? 0.25 : -0.25;
        // Each bit doubles the table: entries without it take it as a zero, the new ones as a one.
        PhasePulse sums[2 * states] = {{float(w.carrier * t / radians), 0, 0}};
        for (int position = 0; position < 5; position++) {
            const int age = 3 - position;
            PhasePulse pulse = phase_pulse(t + age, w.shape);
            pulse.value -= age > 0 ? 1 : age == 0 ? 0.5f : 0; // already in the survivor's phase
            for (int branch = 0; branch < 1 << position; branch++) {
                const PhasePulse a = sums[branch];
                sums[branch] = {a.value - pulse.value, a.by_time - pulse.by_time,
                                a.by_shape - pulse.by_shape};
                sums[branch | 1 << position] = {a.value + pulse.value, a.by_time + pulse.by_time,
                                                a.by_shape + pulse.by_shape};
            }
        }
        for (int branch = 0; branch < 2 * states; branch++) {
            turns[branch & 1][late][branch >> 1] = sums[branch].value;
            d_by_delay[branch & 1][late][branch >> 1] = -radians / 2 * sums[branch].by_time;
            d_by_shape[branch & 1][late][branch >> 1] = radians * sums[branch].by_shape;
        }
    }
    for (int f = 0; f < 2; f++)
        for (int late = 0; late < 2; late++)
            kernels().phasors(turns[f][late], float(w.index / 2), 0, 0, states,
                              {d_trellis.expected_re[f][late], d_trellis.expected_im[f][late]});
    d_expected_shape = w.shape;
}

/// Interpolation would smear a spike over the samples beside it, so it is turned down first.
void Detector::interpolate_limited(double position)
{
    constexpr int n = block_samples + Kernels::cell, cells = n / Kernels::cell;
    const int first = int(std::floor(position)) - Kernels::cell / 2;
    float weights[n], limits[cells];
    for (int i = 0; i < n; i++)
        weights[i] = power_at(d_x, first + i);
    std::fill_n(limits, cells, limiting_power * d_waveform.power());
    kernels().limiting_weights(limits, cells, weights);
    Scratch<n> limited;
    kernels().weigh(d_x + first, weights, n, limited);
    interpolate(limited, position - first, block_samples, d_block);
}

/// Interpolates a block, scales the signal to amplitude 1 and blanks what pulses are left.
void Detector::read(int bit)
{
    const double position = d_waveform.sample_of(bit + block_bits / 2) - block_bits - 0.5;
    if (d_tracking.disturbance == Disturbance::pulses)
        interpolate_limited(position);
    else
        interpolate(d_x, position, block_samples, d_block);
    if (d_tracking.disturbance == Disturbance::collision) {
        const float excess = power(d_block, block_samples) / d_waveform.power() - 1;
        d_trellis.interferer = excess > least_interferer ? interferer_trust * std::sqrt(excess) : 0;
    }
    const float scale = 1 / std::sqrt(d_waveform.power());
    const float limit = blanking_power * (1 + d_noise) * d_waveform.power();
    for (int i = 0; i < block_samples; i++) {
        const float factor = power_at(d_block, i) > limit ? 0 : scale;
        d_block.re[i] *= factor;
        d_block.im[i] *= factor;
    }
}

float Detector::prior(int bit) const
{
    if (bit < sync_bits)
        return sync_bit(d_sync, bit) ? Trellis::ruled_out : -Trellis::ruled_out;
    const std::size_t in_frame = bit - sync_bits;
    return d_soft && in_frame < d_soft->priors.size() ? d_soft->priors[in_frame] / d_nats : 0;
}

SoftDecisions::Row Detector::in_nats(const Trellis::Row& metrics) const
{
    SoftDecisions::Row row;
    std::transform(metrics, metrics + states, row.begin(), [this](float metric) { return metric * d_nats; });
    return row;
}

void Detector::advance(int bit)
{
    if (d_soft || bit < sync_bits + block_bits) // after that they stay zero
        for (int k = 0; k < block_bits; k++)
            d_trellis.priors[k] = prior(bit + k + 1);
    d_trellis.carrier_noise = d_tracking.carrier_noise(bit + block_bits / 2);
    kernels().advance(d_trellis, d_block);
    std::memcpy(d_forgotten.emplace_back().data(), d_trellis.forgotten, sizeof d_trellis.forgotten);

    const float best = d_trellis.metric[best_state()];
    for (float& metric : d_trellis.metric)
        metric -= best;
    if (d_soft) {
        for (const Trellis::Row& margins : d_trellis.margins)
            d_soft->margins.push_back(in_nats(margins));
        d_soft->ends = in_nats(d_trellis.metric);
    }
}

/// Compares the block with one survivor's path, to correct timing and shape.
/// Returns the share of its power that the path explains.
float Detector::follow(int bit, int state, bool learn)
{
    Scratch<block_samples> expected, phases;
    float by_delay[block_samples], by_shape[block_samples];
    std::uint64_t path = std::uint64_t(state) << block_bits | d_trellis.forgotten[state];
    for (int k = 0; k < block_bits; k++, path >>= 1) {
        const int from = path & 15, f = path & 1, to = path >> 1 & 15;
        for (int late = 0, i = 2 * k; late < 2; late++, i++) {
            set(phases, i, {d_trellis.past_re[k][from], d_trellis.past_im[k][from]});
            set(expected, i, {d_trellis.expected_re[f][late][to], d_trellis.expected_im[f][late][to]});
            by_delay[i] = d_by_delay[f][late][to];
            by_shape[i] = d_by_shape[f][late][to];
        }
    }
    const Kernels& k = kernels();
    k.derotate(d_block, expected, block_samples, d_block);
    k.derotate(d_block, phases, block_samples, d_block);
    const Complex gain = mean(d_block, block_samples);
    const float total_power = power(d_block, block_samples) + least_power;
    const float share = std::norm(gain) / total_power;
    if (!learn || share < d_least_share)
        return share;

    // A run of equal bits is a steady tone, which says nothing of timing: hence the mean is taken out.
    const double weight = 2 / std::max(total_power - std::norm(gain), d_noise);
    const double total = k.sum(by_delay, block_samples);
    const double delay_size =
        k.dot(by_delay, by_delay, block_samples) - total * total / block_samples + least_delay_size;
    const double delay_error = k.dot(by_delay, d_block.im, block_samples) - total * gain.imag();
    d_timing.correct_delay(d_waveform, bit + block_bits / 2, delay_error / delay_size, weight * delay_size);

    const double shape_size = k.dot(by_shape, by_shape, block_samples) + least_shape_size;
    const double shape = d_expected_shape + k.dot(by_shape, d_block.im, block_samples) / shape_size;
    d_timing.correct_shape(d_waveform, shape - d_waveform.shape, weight * shape_size);
    d_waveform.constrain();
    if (std::abs(d_waveform.shape - d_expected_shape) > shape_tolerance)
        expect();
    return share;
}

Waveform Detector::refined(int state) const
{
    Waveform w = d_waveform;
    w.carrier += d_trellis.loop.carrier[state];
    w.index += d_trellis.loop.index[state] / pi;
    w.constrain();
    return w;
}

Bytes Detector::trace_back(int state, int bytes) const
{
    std::vector<std::uint32_t> words(d_forgotten.size() + 1, state); // bit k of the burst is bit k of these
    for (std::size_t block = d_forgotten.size(); block-- > 0;)
        words[block] = d_forgotten[block][words[block + 1] % states];
    Bytes frame(bytes);
    for (int i = 0, k = sync_bits; i < int(frame.size()); i++)
        for (const int end = k + 8; k < end; k++)
            frame[i] = std::uint8_t(frame[i] << 1 | (words[k / block_bits] >> k % block_bits & 1));
    return frame;
}

Detection Detector::run()
{
    const int last = burst_bits(longest(d_sync));
    d_forgotten.reserve(last / block_bits + 1);
    Waveform learned = d_waveform;
    const int trial_blocks = d_sync == Sync::adsb ? adsb_trial_blocks : uplink_trial_blocks;
    float shares = 0;
    int bit = first_bit, block = 0;
    for (bool present = true; bit < last - 1; bit += block_bits, block++) {
        read(bit);
        advance(bit);
        if (!present)
            continue;
        const int state = best_state();
        const float share = follow(bit, state, block > 0);
        if (share > d_least_share)
            learned = refined(state);
        shares += block > 0 ? share : 0;
        if (block == trial_blocks && shares < d_least_share * trial_blocks)
            return {{}, learned, bit + block_bits};
        // Payload type 0 is a basic message, and what follows its end would only mislead.
        if (d_sync == Sync::adsb && (burst_bits(Kind::basic) - bit) / block_bits == 1)
            present = trace_back(state, 1)[0] >> 3 != 0;
    }
    return {trace_back(best_state(), frame_bytes(longest(d_sync))), learned, bit};
}

} // namespace

Waveform restart(View x, Sync sync, const Waveform& known)
{
    Waveform start = known;
    measure_sync(x, sync, start);
    start.gain = std::polar(std::abs(known.gain), std::arg(start.gain));
    start.noise = known.noise;
    return start;
}

Detection detect_sequence(View x, Sync sync, const Waveform& waveform, const Tracking& tracking,
                          SoftDecisions* soft)
{
    if (soft)
        soft->margins.clear();
    return Detector(x, sync, waveform, tracking, soft).run();
}

} // namespace gr::uat::phy
