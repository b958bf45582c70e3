// SPDX-License-Identifier: GPL-3.0-or-later
#include "surprise.h"

#include "phy/demodulation/tracking.h"

#include <array>
#include <cstring>

namespace gr::uat::phy
{
namespace
{

/// A bit is foretold by all ways in which so many bits, itself the first, can go on.
constexpr int depth = 6, leaves = 1 << depth;
/// No bit is ever given a smaller probability, so a flaw in the model costs 12 bits at most.
constexpr float least_probability = 1.0f / 4096;
constexpr int block_samples = 64; ///< that share one delay
/// Noise of this many times the floor is not steady.
constexpr float unsteady_noise = 1.5f;
/// Then no sample is trusted more than if it had this share of the burst's power for its noise.
constexpr float least_unsteady_noise = 0.8f;

/// e^x for x <= 0, within 6 %: a float's bits, read as an integer, are nearly its logarithm.
float rough_exp(float x)
{
    constexpr float one = 127 << 23, per_nat = (1 << 23) * 1.442695f, least = -80;
    const auto bits = std::int32_t(one + per_nat * (x > least ? x : least));
    float value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

/// The samples of every short run of bits, from a phase of zero.
class Tree
{
public:
    /// Node 2^n + i is the run i of n bits, whose first is the lowest. It holds the samples of the last.
    explicit Tree(const Waveform& w)
    {
        for (int late = 0; late < 2; late++) {
            const double t = late ? 0.25 : -0.25;
            const float own = phase_pulse(t, w.shape).value,
                        unfinished = phase_pulse(t + 1, w.shape).value - 1;
            for (int before = 0; before < 2; before++) {
                float counts[2 * leaves] = {};
                for (int n = 1; n <= depth; n++)
                    for (int run = 0; run < 1 << n; run++) {
                        const int earlier = run % (1 << (n - 1)), last = run >> (n - 1);
                        const int previous = n > 1 ? earlier >> (n - 2) : before;
                        counts[(1 << n) + run] = float(2 * __builtin_popcount(earlier) - (n - 1)) +
                                                 unfinished * float(2 * previous - 1) +
                                                 own * float(2 * last - 1);
                    }
                kernels().phasors(counts, float(w.index / 2), 0, 0, 2 * leaves, d_samples[before][late]);
            }
        }
    }

    /// How well the first two samples fit one bit; its angle is the error of the phase.
    Complex fit(const Complex* y, bool before, bool bit)
    {
        return y[0] * std::conj(at(d_samples[before][0], 2 + bit)) +
               y[1] * std::conj(at(d_samples[before][1], 2 + bit));
    }

    /// That the first bit is a one. The samples are scaled so that a correlation is in nats.
    float probability(const Complex* y, bool before) const
    {
        alignas(32) float nats[2 * leaves];
        nats[1] = 0;
        const auto &early = d_samples[before][0], &late = d_samples[before][1];
#pragma GCC unroll 8
        for (int n = 1; n <= depth; n++, y += 2)
            for (int half = 1 << (n - 1), last = 0; last < 2; last++)
                for (int i = 0; i < half; i++) {
                    const int node = (2 + last) * half + i;
                    nats[node] = nats[half + i] +
                                 (y[0].real() * early.re[node] + y[0].imag() * early.im[node]) +
                                 (y[1].real() * late.re[node] + y[1].imag() * late.im[node]);
                }
        float* ends = nats + leaves;
        const float best = fold<1>(ends, [](float a, float b) { return a > b ? a : b; })[0];
        for (int i = 0; i < leaves; i++)
            ends[i] = rough_exp(ends[i] - best);
        const auto [zero, one] = fold<2>(ends, std::plus());
        return std::clamp(one / (zero + one), least_probability, 1 - least_probability);
    }

private:
    /// Joins the two halves again and again, which the compiler can do with vectors.
    template <int left, int n = leaves, typename Join>
    static std::array<float, left> fold(const float* values, Join join)
    {
        std::array<float, n / 2> joined;
        for (int i = 0; i < n / 2; i++)
            joined[i] = join(values[i], values[n / 2 + i]);
        if constexpr (n / 2 == left)
            return joined;
        else
            return fold<left, n / 2>(joined.data(), join);
    }

    Scratch<2 * leaves> d_samples[2][2]; ///< [the bit before][early or late]
};

/// A Kalman filter of the phase, and of what the waveform's carrier lacks.
class PhaseLoop
{
public:
    PhaseLoop(Complex gain, const Tracking& tracking)
        : d_tracking(tracking), d_phasor(gain / std::max(std::abs(gain), least_power)),
          d_cc(tracking.carrier_deviation * tracking.carrier_deviation +
               tracking.settling * tracking.settling)
    {
    }

    Complex phasor() const { return d_phasor; }

    /// `pull` is the slope of a bit's log-likelihood by the phase, and `information` its curvature.
    void advance(int bit, float pull, float information, Complex turn)
    {
        const float kept = 1 / (1 + d_pp * information);
        d_carrier += d_pc * kept * pull;
        const float angle = d_pp * kept * pull + d_carrier;
        d_phasor *= turn * Complex(1, angle);
        d_phasor /= std::sqrt(std::norm(d_phasor));

        d_cc -= d_pc * d_pc * information * kept;
        d_pp = (d_pp + 2 * d_pc) * kept + d_cc + d_tracking.phase_noise;
        d_pc = d_pc * kept + d_cc;
        d_cc += d_tracking.carrier_noise(bit);
    }

private:
    Tracking d_tracking;
    Complex d_phasor;
    float d_carrier = 0;
    float d_pp = tracking::first_phase_variance, d_pc = 0, d_cc;
};

/// The noise at each of a block's samples. Where it is not steady, the burst's constant envelope shows it.
void estimate_noise(View block, const Waveform& w, float noise_floor, float* noise)
{
    std::fill_n(noise, block_samples, w.noise);
    if (w.noise < unsteady_noise * noise_floor)
        return;
    float strays[block_samples + 2];
    for (int i = 0; i < block_samples; i++) {
        const float stray = std::sqrt(power_at(block, i)) - std::sqrt(w.power());
        strays[i + 1] = 2 * stray * stray; // as much again is across the phase
    }
    strays[0] = strays[1], strays[block_samples + 1] = strays[block_samples];
    for (int i = 0; i < block_samples; i++)
        noise[i] = std::max(noise_floor, least_unsteady_noise * w.power()) +
                   (strays[i] + 2 * strays[i + 1] + strays[i + 2]) / 4;
}

/// Two samples for each bit, without the carrier, and scaled so that a correlation with them is in nats.
/// Zeros follow, for the tree to look ahead into.
struct Evidence {
    std::vector<Complex> samples;
    std::vector<float> information; ///< of each sample, on the phase

    Evidence(View x, const Waveform& w, float noise_floor, int bits)
        : samples(2 * (bits + depth)), information(2 * bits)
    {
        const float amplitude = std::sqrt(w.power());
        const double turns_per_sample = w.carrier / (4 * pi);
        for (int first = 0; first < 2 * bits; first += block_samples) {
            const double position = w.sample_of((first + block_samples / 2) / 2) - block_samples / 2 - 0.5;
            Scratch<block_samples> block, carrier;
            interpolate(x, position, block_samples, block);
            oscillate(position * turns_per_sample, turns_per_sample, block_samples, carrier);
            kernels().derotate(block, carrier, block_samples, block);
            float noise[block_samples];
            estimate_noise(block, w, noise_floor, noise);
            for (int i = 0; i < std::min(block_samples, 2 * bits - first); i++) {
                samples[first + i] = 2 * amplitude / noise[i] * at(block, i);
                information[first + i] = 2 * w.power() / noise[i];
            }
        }
    }
};

} // namespace

std::vector<float> surprise(View x, Sync sync, const Waveform& waveform, float noise_floor,
                            const Bytes& frame)
{
    const int bits = sync_bits + 8 * int(frame.size());
    const Evidence evidence(x, waveform, noise_floor, bits);
    Tree tree(waveform);
    PhaseLoop loop(waveform.gain, tracking::all_round);
    const Complex turn = std::polar(1.0f, float(pi * waveform.index));

    std::vector<float> costs;
    float probability = 1;
    bool before = sync_bit(sync, 0);
    for (int k = 0, i = -sync_bits; k < bits; k++, i++) {
        const bool bit = i < 0 ? sync_bit(sync, k) : frame[i / 8] >> (7 - i % 8) & 1;
        Complex y[2 * depth];
        for (int j = 0; j < 2 * depth; j++)
            y[j] = evidence.samples[2 * k + j] * std::conj(loop.phasor());
        if (i >= 0) {
            const float of_one = tree.probability(y, before);
            probability *= bit ? of_one : 1 - of_one;
            if (i % 8 == 7)
                costs.push_back(-std::log2(std::exchange(probability, 1.0f)));
        }
        loop.advance(k, tree.fit(y, before, bit).imag(),
                     evidence.information[2 * k] + evidence.information[2 * k + 1],
                     bit ? turn : std::conj(turn));
        before = bit;
    }
    return costs;
}

} // namespace gr::uat::phy
