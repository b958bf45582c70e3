// SPDX-License-Identifier: GPL-3.0-or-later
// The kernel of the sequence detector: add, compare, select, and step each survivor's tracking loop.
#pragma once

#include "simd.h"

namespace gr::uat::phy
{
namespace
{

constexpr int vectors = Trellis::states / lanes;

/// For the states in vector v, a value of the predecessor that forgets this bit.
template <typename Vector>
inline Vector predecessor(const Vector* row, int v, int forgotten)
{
    return alternate(row[2 * v % vectors], row[2 * v % vectors + 1], forgotten);
}

template <typename A, typename B, typename Action>
inline void for_each_field(A& a, B& b, Action action)
{
    action(a.re, b.re), action(a.im, b.im), action(a.carrier, b.carrier), action(a.index, b.index);
    action(a.pp, b.pp), action(a.pc, b.pc), action(a.pi, b.pi);
    action(a.cc, b.cc), action(a.ci, b.ci), action(a.ii, b.ii);
}

/// Takes in a phase error, and predicts the next bit. `phase_step` is the mean of the two bits, as -1, 0
/// or 1.
inline void track(Loop<Floats>& l, Floats error, Floats phase_step, Floats turn_re, Floats turn_im,
                  const Trellis& t)
{
    const Floats weight = 1 / (l.pp + t.measurement_noise);
    const Floats phase_gain = l.pp * weight, carrier_gain = l.pc * weight, index_gain = l.pi * weight;
    l.carrier += carrier_gain * error;
    l.index += index_gain * error;

    l.cc -= carrier_gain * l.pc;
    l.ci -= carrier_gain * l.pi;
    l.ii -= index_gain * l.pi;
    const Floats pc = carrier_gain * t.measurement_noise, pi = index_gain * t.measurement_noise;
    l.pc = pc + l.cc + phase_step * l.ci;
    l.pi = pi + l.ci + phase_step * l.ii;
    l.pp = phase_gain * t.measurement_noise + t.phase_noise + (pc + l.pc) + phase_step * (pi + l.pi);
    l.cc += t.carrier_noise;

    // A small rotation, which also pulls the phasor's length back to one. The limit keeps that stable.
    Floats angle = phase_gain * error + (l.carrier + phase_step * l.index);
    constexpr float most_angle = 0.9f; // radians
    angle = angle > most_angle ? most_angle : angle;
    angle = angle < -most_angle ? -most_angle : angle;
    const Floats cosine = 1.5f - 0.5f * (l.re * l.re + l.im * l.im) - 0.5f * angle * angle;
    const Floats re = l.re * turn_re - l.im * turn_im, im = l.re * turn_im + l.im * turn_re;
    l.re = re * cosine - im * angle;
    l.im = im * cosine + re * angle;
}

/// How well a bit's two samples fit some branches, and twice their phase error.
struct Fit {
    Floats metric, error;
};

/// For the branches that forget bit f and reach the states from s on, from survivors of this phase.
inline Fit compare(const Trellis& t, const float* xr, const float* xi, int s, int f, Floats pr, Floats pi)
{
    const Floats ar = load(t.expected_re[f][0] + s), ai = load(t.expected_im[f][0] + s);
    const Floats br = load(t.expected_re[f][1] + s), bi = load(t.expected_im[f][1] + s);
    const Floats re = (xr[0] * ar + xi[0] * ai) + (xr[1] * br + xi[1] * bi);
    const Floats im = (xi[0] * ar - xr[0] * ai) + (xi[1] * br - xr[1] * bi);
    return {re * pr + im * pi, im * pr - re * pi};
}

/// What a branch leaves of sample i, on axes along and across the sample that it expects.
struct Residual {
    Floats along, across;

    Residual(const Trellis& t, const float* xr, const float* xi, int i, int s, int f, Floats pr, Floats pi)
    {
        const Floats er = load(t.expected_re[f][i] + s), ei = load(t.expected_im[f][i] + s);
        const Floats re = xr[i] * er + xi[i] * ei, im = xi[i] * er - xr[i] * ei;
        along = re * pr + im * pi - 1, across = im * pr - re * pi;
    }
    Floats power() const { return along * along + across * across; }
};

/// Another burst is not noise: its envelope is constant. So what the right branch leaves of a sample lies on
/// a circle, and the metric is the distance from that circle instead of from zero.
inline Fit compare_in_collision(const Trellis& t, const float* xr, const float* xi, int s, int f, Floats pr,
                                Floats pi)
{
    // Of the burst's power. It smooths the metric's peak at the circle's centre.
    constexpr float rounding = 0.05f;
    Fit fit = {};
    for (int i = 0; i < 2; i++) {
        const Residual residual(t, xr, xi, i, s, f, pr, pi);
        Floats left = residual.power() + rounding;
        for (int lane = 0; lane < lanes; lane++)
            left[lane] = __builtin_sqrtf(left[lane]);
        fit.metric += residual.along + t.interferer * left;
        fit.error += residual.across * (1 - t.interferer / left);
    }
    return fit;
}

/// Noise whose level changes from one sample to the next has Student's distribution, not Gauss's. The metric
/// is then a logarithm, so a sample that fits no branch has little say.
inline Fit compare_among_pulses(const Trellis& t, const float* xr, const float* xi, int s, int f, Floats pr,
                                Floats pi)
{
    constexpr float error_gain = 1.3f; // makes up for the weights, which are all under one
    const Residual early(t, xr, xi, 0, s, f, pr, pi), late(t, xr, xi, 1, s, f, pr, pi);
    const Floats a = 1 + t.outlier_weight * early.power(), b = 1 + t.outlier_weight * late.power();
    // A float's bits, read as an integer, are its logarithm to within 0.09.
    const Integers logarithm = reinterpret_cast<Integers>(a * b) - reinterpret_cast<Integers>(Floats{} + 1);
    return {__builtin_convertvector(logarithm, Floats) * (-1.0f / (1 << 23)),
            error_gain * (early.across * b + late.across * a) / (a * b)};
}

template <auto compare_branches>
void advance_block(Trellis& t, View samples)
{
    struct Survivors {
        Floats metric[vectors];
        Loop<Floats[vectors]> loop;
        Words forgotten[vectors];
    } now, next;
    const auto copy = [](auto& to, const auto& from) { __builtin_memcpy(&to, &from, sizeof to); };
    copy(now.metric, t.metric), copy(now.loop, t.loop), copy(now.forgotten, t.forgotten);

    constexpr Trellis::Row phase_step = {-1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1};
    for (int k = 0; k < Trellis::block_bits; k++) {
#pragma GCC unroll 4
        for (int v = 0; v < vectors; v++) {
            const int s = v * lanes;
            store(t.past_re[k] + s, now.loop.re[v]), store(t.past_im[k] + s, now.loop.im[v]);
            Floats metric[2], error[2];
#pragma GCC unroll 2
            for (int f = 0; f < 2; f++) {
                const Floats pr = predecessor(now.loop.re, v, f), pi = predecessor(now.loop.im, v, f);
                const Fit fit = compare_branches(t, samples.re + 2 * k, samples.im + 2 * k, s, f, pr, pi);
                metric[f] = predecessor(now.metric, v, f) + fit.metric;
                error[f] = fit.error;
            }
            const auto one_wins = metric[1] > metric[0];
            const auto winner = [&](const auto* row) {
                return one_wins ? predecessor(row, v, 1) : predecessor(row, v, 0);
            };
            const float against = v >= vectors / 2 ? -t.priors[k] : t.priors[k];
            next.metric[v] = (one_wins ? metric[1] : metric[0]) - (against > 0 ? against : 0.0f);
            store(t.margins[k] + s, metric[1] - metric[0]);
            next.forgotten[v] = winner(now.forgotten) >> 1 | reinterpret_cast<Words>(one_wins) << 31;

            Loop<Floats> loop;
            for_each_field(loop, now.loop, [&](Floats& to, const Floats* row) { to = winner(row); });
            track(loop, 0.5f * (one_wins ? error[1] : error[0]), load(phase_step + s), load(t.turn_re + s),
                  load(t.turn_im + s), t);
            for_each_field(next.loop, loop, [&](Floats* row, Floats from) { row[v] = from; });
        }
        // Vector by vector. Copied as a block it would move in narrower pieces, for which the next loads must
        // wait.
#pragma GCC unroll 4
        for (int v = 0; v < vectors; v++) {
            now.metric[v] = next.metric[v], now.forgotten[v] = next.forgotten[v];
            for_each_field(now.loop, next.loop, [v](Floats* to, const Floats* from) { to[v] = from[v]; });
        }
    }
    copy(t.metric, now.metric), copy(t.loop, now.loop), copy(t.forgotten, now.forgotten);
}

void advance(Trellis& t, View samples)
{
    (t.interferer > 0       ? advance_block<compare_in_collision>
     : t.outlier_weight > 0 ? advance_block<compare_among_pulses>
                            : advance_block<compare>)(t, samples);
}

} // namespace
} // namespace gr::uat::phy
