// SPDX-License-Identifier: GPL-3.0-or-later
#include "modulator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace gr::uat::phy
{
namespace
{

constexpr int span = 6;   // bits that a pulse lasts
constexpr int steps = 64; // table entries for each bit; interpolating between them errs by under -70 dB
constexpr double flat_margin = 1; // bits at full power before the first bit's centre and after the last's

void require(bool condition, const char* what)
{
    if (!condition)
        throw std::invalid_argument(what);
}

void check(const Emission& e)
{
    require(e.sample_rate >= min_sample_rate && e.sample_rate <= max_sample_rate,
            "the sample rate must be from 2 to 20 MS/s");
    require(std::isfinite(e.position) && std::isfinite(e.amplitude) && std::isfinite(e.phase),
            "a burst's position, amplitude and phase must be finite");
    require(std::abs(e.carrier_offset_hz) <= e.sample_rate / 2,
            "the carrier offset must be within half the sample rate");
    require(e.index >= 0 && e.index <= 2, "the modulation index must be from 0 to 2");
    require(std::abs(e.bit_rate_error_ppm) <= 1e5, "the bit rate's error must be within 100000 ppm");
    require(e.ramp_bits >= 0 && e.ramp_bits <= 1000, "the ramp must last from 0 to 1000 bits");
}

double samples_per_bit(const Emission& e)
{
    return e.sample_rate / (bit_rate * (1 + 1e-6 * e.bit_rate_error_ppm));
}

/// The pulse's frequency, t bits from its centre, to any scale.
double frequency(const Pulse& pulse, double t)
{
    const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); };
    const double b = pulse.bandwidth;
    switch (pulse.shape) {
    case Pulse::Shape::raised_cosine:
        return sinc(t) * (sinc(b * t + 0.5) + sinc(b * t - 0.5));
    case Pulse::Shape::gaussian: {
        const double scale = pi * b * std::sqrt(2 / std::log(2.0));
        return std::erf(scale * (t + 0.5)) - std::erf(scale * (t - 0.5));
    }
    default:
        return std::abs(t) < 0.5;
    }
}

/// The pulse's integral, which rises from 0 to 1.
std::array<double, span * steps + 1> phase_response(const Pulse& pulse)
{
    std::array<double, span * steps + 1> response{};
    for (int i = 0; i < span * steps; ++i)
        response[i + 1] = response[i] + frequency(pulse, (i + 0.5) / steps - span / 2);
    const double area = response.back();
    for (double& value : response)
        value /= area;
    return response;
}

/// exp(2 pi j turns) to float precision, at a third of the cost of sine and cosine.
class Phasors
{
public:
    Phasors()
    {
        for (int i = 0; i < size; ++i)
            d_table[i] = std::polar(1.0, 2 * pi * (i + 0.5) / size);
    }

    /// For positive turns.
    std::complex<float> operator()(double turns) const
    {
        const auto whole = std::int64_t(turns * size);
        const auto angle = float((turns * size - double(whole) - 0.5) * (2 * pi / size));
        const float cosine = 1 - 0.5f * angle * angle;
        const std::complex<float> near = d_table[whole & (size - 1)];
        return {near.real() * cosine - near.imag() * angle, near.imag() * cosine + near.real() * angle};
    }

private:
    static constexpr int size = 1024;
    std::array<std::complex<float>, size> d_table;
};

/// What decides the phase from one bit's centre to the next.
struct Interval {
    int pattern; ///< the bits whose pulses are under way, the latest lowest
    int settled; ///< the sum of all earlier bits, as +1 and -1
};

/// The intervals from `padding` bits before the sync word to as many after the frame.
std::vector<Interval> intervals_of(Sync sync, const Bytes& frame, int padding)
{
    const int bits = sync_bits + 8 * int(frame.size());
    const auto bit = [&](int k) -> int {
        if (k < 0 || k >= bits)
            return 0;
        return k < sync_bits ? sync_bit(sync, k)
                             : frame[(k - sync_bits) / 8] >> (7 - (k - sync_bits) % 8) & 1;
    };
    std::vector<Interval> intervals(bits + 2 * padding);
    Interval now{0, padding + span / 2};
    for (int i = 0; i < int(intervals.size()); ++i) {
        now.settled += 2 * (now.pattern >> (span - 1)) - 1;
        now.pattern = (now.pattern << 1 | bit(i - padding + span / 2)) & ((1 << span) - 1);
        intervals[i] = now;
    }
    return intervals;
}

} // namespace

double Emission::start() const { return position - (flat_margin + ramp_bits) * samples_per_bit(*this); }

double Emission::end(std::size_t frame_bytes) const
{
    const double last_bit = sync_bits + 8 * double(frame_bytes) - 1;
    return position + (last_bit + flat_margin + ramp_bits) * samples_per_bit(*this);
}

Modulator::Modulator(Pulse pulse) : d_phases((1 << span) * (steps + 1))
{
    if (pulse.shape == Pulse::Shape::raised_cosine)
        require(pulse.bandwidth >= 0 && pulse.bandwidth <= 1, "the roll-off must be from 0 to 1");
    if (pulse.shape == Pulse::Shape::gaussian)
        require(pulse.bandwidth >= 0.2 && pulse.bandwidth <= 10, "a Gaussian's BT must be from 0.2 to 10");

    const auto response = phase_response(pulse);
    for (int pattern = 0; pattern < 1 << span; ++pattern)
        for (int age = 0; age < span; ++age)
            for (int step = 0; step <= steps; ++step)
                d_phases[pattern * (steps + 1) + step] +=
                    float((pattern >> age & 1 ? 1 : -1) * response[age * steps + step]);
}

void Modulator::add_burst(std::complex<float>* samples, std::size_t count, Sync sync, const Bytes& frame,
                          const Emission& e) const
{
    check(e);
    require(frame.size() <= frame_bytes(Kind::uplink), "a frame has at most 552 bytes");
    const auto first = std::int64_t(std::clamp(std::floor(e.start()) + 1, 0.0, double(count)));
    const auto last = std::int64_t(std::clamp(std::ceil(e.end(frame.size())), 0.0, double(count)));
    if (first >= last)
        return;

    static const Phasors phasor;
    const int padding = int(e.ramp_bits + flat_margin) + span;
    const std::vector<Interval> intervals = intervals_of(sync, frame, padding);
    const double bits_per_sample = 1 / samples_per_bit(e);
    const double middle = (sync_bits + 8 * double(frame.size()) - 1) / 2;
    const double turns_per_sample = e.carrier_offset_hz / e.sample_rate;
    const double first_turns = std::fmod(e.phase / (2 * pi), 1) + (1 << 20); // keeps all turns positive

    for (std::int64_t n = first; n < last; ++n) {
        const double elapsed = double(n) - e.position;
        const double bit = elapsed * bits_per_sample;
        const double position = (bit + padding) * steps;
        const auto entry = unsigned(position);
        const Interval& interval = intervals[entry / steps];
        const float* table = &d_phases[interval.pattern * (steps + 1) + entry % steps];
        const double phase = interval.settled + (table[0] + (position - entry) * (table[1] - table[0]));

        double amplitude = e.amplitude;
        if (const double outside = std::abs(bit - middle) - middle - flat_margin; outside > 0)
            amplitude *= outside < e.ramp_bits ? 0.5 + 0.5 * std::cos(pi * outside / e.ramp_bits) : 0;
        samples[n] +=
            float(amplitude) * phasor(first_turns + turns_per_sample * elapsed + e.index / 2 * phase);
    }
}

} // namespace gr::uat::phy
