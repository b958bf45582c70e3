// SPDX-License-Identifier: GPL-3.0-or-later
#include "joint_detector.h"

namespace gr::uat::phy
{
namespace
{

/// A path is dropped when it is less likely than the best by this power of e.
constexpr float beam_width = 8; // tuned on crowd
/// A bit is taken to turn no phase until this many samples before its centre. Branching earlier would fill
/// the beam with paths that the samples cannot tell apart yet.
constexpr double entry_lead = 0.85; // tuned on crowd
constexpr int checkpoint_samples = 16;
constexpr float cost_steps = 256; ///< to which each unit of cost is rounded for ranking
constexpr std::int32_t last_rank = INT32_MAX;

/// The share of a voice's power that the model misses, and in a ramp, whose shape and bits are its own
/// affair.
constexpr float model_error = 0.02f, ramp_error = 0.2f;
/// The amplitude along a ramp, from its foot.
constexpr float ramp[2 * Voice::ramp_bits] = {0.15f, 0.3f, 0.5f, 0.7f, 0.85f, 0.95f, 1, 1};
/// Samples over which the power that is left is averaged. A burst that has no voice yet must soon count as
/// noise.
constexpr float memory = 12; // tuned on crowd
/// Most of what is left is as narrow as a burst, so a sample tells less than it would in white noise.
constexpr float colour = 1.5f;

// What a sync word under another burst leaves unknown.
constexpr float phase_deviation = 0.3f;     ///< in radians
constexpr float carrier_deviation = 0.015f; ///< in radians per bit
constexpr float index_deviation = 0.045f;
constexpr float delay_deviation = 0.2f;     ///< in samples
constexpr float amplitude_deviation = 0.2f; ///< as a share of it

/// Variances that are gained with each sample: of the phase in radians, and of the carrier in radians per
/// sample.
constexpr float phase_noise = 0.0005f, carrier_noise = 1e-8f;
/// The carrier's is this much at power-on, which pulls it, and dies away over so many samples.
constexpr float settling_noise = 4e-6f;
constexpr int settling_samples = 128;
/// The mean square of a burst's frequency, in turns per sample.
constexpr float mean_square_slope = 0.015f;

constexpr float turn = float(2 * pi);

using Mask = std::int32_t __attribute__((vector_size(JointDetector::lanes * sizeof(std::int32_t))));

constexpr float squared(float a) { return a * a; }

template <typename Vector>
auto total(Vector a)
{
    a += __builtin_shufflevector(a, a, 2, 3, 0, 1);
    return a[0] + a[1];
}

/// Polynomials that are good to 0.002.
template <typename Lanes>
void phasors(Lanes turns, Lanes& re, Lanes& im)
{
    constexpr float rounder = 12582912; // adding 1.5 * 2^23 drops the fraction
    const Lanes x = turns - ((turns + rounder) - rounder), xx = x * x;
    re = 0.99857f + xx * (-19.5526f + xx * (61.1056f + xx * -59.5748f));
    im = x * (6.27855f + xx * (-41.0910f + xx * (77.9079f + xx * -56.0345f)));
}

// A set of lanes has a bit for each.

Mask mask_of(unsigned set) { return (Mask{1, 2, 4, 8} & int(set)) != 0; }
/// The newest bit of each of them, in a state.
constexpr std::uint32_t newest_bits(unsigned set) { return set * 0x204081u & 0x01010101u; }
/// Sets those bits, and counts them.
constexpr std::uint32_t with_ones(std::uint32_t state, unsigned set)
{
    return state + 0b101 * newest_bits(set);
}

} // namespace

Voice::Voice(int start, const Waveform& waveform)
    : start(start), waveform(waveform), d_first_entry(start + int(std::ceil(waveform.delay - entry_lead)))
{
    for (int i = 0; i < int(pulse.size()); i++)
        pulse[i] = phase_pulse((d_first_entry + i - start - waveform.delay) / 2, Waveform::likely_shape);
}

/// What the voices are doing at one sample, whatever their bits.
struct JointDetector::Moment {
    Lanes envelope = {};
    Lanes pulse[2] = {}, slope[2] = {}; ///< of the newest bit and of the one before; slopes are per sample
    Lanes settling = {};
    /// Sets of lanes: a bit enters now, or at the next sample; it is a known one; it is not known.
    unsigned entering = 0, between = 0, ones = 0, open = 0;
    float power = 0, ramp_power = 0;

    void add(const Voice& voice, int sample)
    {
        const int k = voice.lane, age = sample - voice.from(), late = age & 1,
                  bit = age / 2 - Voice::ramp_bits;
        const int edge = std::min(age, voice.to() - 1 - sample);
        const bool ramping = edge < int(std::size(ramp));
        const Mask own = mask_of(1 << k);
        const auto put = [own](Lanes& lanes, float value) { lanes = own ? value : lanes; };
        put(envelope, ramping ? ramp[edge] : 1);
        put(settling, settling_noise * squared(std::max(1 - float(age) / settling_samples, 0.0f)));
        for (int i = 0; i < 2; i++)
            put(pulse[i], voice.pulse[2 * i + late].value),
                put(slope[i], voice.pulse[2 * i + late].by_time / 2);
        power += voice.waveform.power();
        ramp_power += ramping ? voice.waveform.power() : 0;
        (late ? between : entering) |= 1 << k;
        if (!late && bit >= sync_bits)
            open |= 1 << k;
        else if (!late && bit >= 0)
            ones |= sync_bit(Sync::adsb, bit) << k;
    }

    /// The steps by which a survivor's last two bits have turned the phase.
    Lanes turned(const Survivor& s) const { return s.newest * pulse[0] + s.older * pulse[1]; }
};

/// What a sample can teach. The survivors differ only in their last few bits, so they share one covariance.
struct JointDetector::Gains {
    Lanes phase;       ///< from the error across a voice's phasor to turns, over their variance
    Lanes information; ///< the inverse of that variance
    Lanes amplitude;   ///< from the error along it to the change of amplitude
};

void JointDetector::reset(View x, float noise)
{
    d_x = x, d_noise = noise, d_extensions = 0;
    d_beam = Beam();
    d_beam.count = 1;
    d_checkpoints.clear(), d_path.clear(), d_nodes.assign(1, Node());
}

void JointDetector::advance(const std::vector<Voice>& voices, int to)
{
    for (int& n = d_beam.position; n < to; n++) {
        if (n % checkpoint_samples == 0)
            d_checkpoints.push_back(d_beam);
        Moment moment;
        for (const Voice& voice : voices) {
            if (n == voice.from())
                admit(voice);
            if (n >= voice.from() && n < voice.to())
                moment.add(voice, n);
        }
        step(moment);
    }
    trace_back();
}

void JointDetector::rewind(int to)
{
    if (to >= position())
        return;
    d_beam = d_checkpoints[to / checkpoint_samples];
    d_checkpoints.resize(to / checkpoint_samples);
    d_nodes.resize(d_beam.first_node + d_beam.count);
    d_path.resize(position());
}

/// The rising ramp is taken to carry zeros.
void JointDetector::admit(const Voice& voice)
{
    const Waveform& w = voice.waveform;
    const int k = voice.lane;
    const double phase =
        std::arg(w.gain) + w.carrier * (voice.from() - 1 - voice.start) / 2 + pi * w.index * Voice::ramp_bits;
    for (Survivor& s : d_beam.survivors) {
        s.phase[k] = float(phase / turn), s.carrier[k] = float(w.carrier / 2 / turn);
        s.step[k] = float(w.index / 2), s.amplitude[k] = std::abs(w.gain);
        s.delay[k] = s.newest[k] = s.older[k] = 0;
    }
    Covariance& c = d_beam.covariance;
    c.pp[k] = squared(phase_deviation / turn), c.cc[k] = squared(carrier_deviation / 2 / turn);
    c.ss[k] = squared(index_deviation / 2), c.dd[k] = squared(delay_deviation);
    c.aa[k] = squared(amplitude_deviation) * w.power();
    c.pc[k] = c.ps[k] = c.cs[k] = 0;
}

void JointDetector::step(const Moment& m)
{
    constexpr float blanked_error = 100; // where the ramp of a cancelled burst was blanked, nothing is known
    const float usual = std::max(d_beam.left, d_noise + model_error * m.power);
    const float noise =
        usual + ramp_error * m.ramp_power + (power_at(d_x, position()) == 0 ? blanked_error * m.power : 0);
    const float least_cost = branch(m, noise);
    Rank ranks[most_branches + lanes];
    prune(m, ranks, merge(m, least_cost, ranks));
    const Gains g = gains(m, noise);
    extend(m, g);
    update_covariance(m, g);
    d_beam.left += (least_cost * usual - d_beam.left) / memory;
    d_extensions += d_beam.count;
}

/// Moves each survivor on to this sample, as a parent, and lists its branches. Returns the least cost.
float JointDetector::branch(const Moment& m, float noise)
{
    const Mask enters = mask_of(m.entering);
    const Lanes bit = mask_of(m.ones) ? Lanes{} + 1 : Lanes{} - 1;
    const State entering = newest_bits(m.entering), kept = 0x7F * newest_bits(m.entering | m.between);
    for (int i = 0; i < d_beam.count; i++) {
        Survivor& s = d_parents[i] = d_beam.survivors[i];
        s.phase += s.carrier + (enters ? s.step * s.older : 0);
        s.older = enters ? s.newest : s.older;
        s.newest = enters ? bit : s.newest;
        s.state = with_ones((s.state & ~(0b11 * entering)) | (s.state & entering) << 1, m.ones) & kept;

        Fork& fork = d_forks[i];
        const Lanes by_newest = s.step * (m.pulse[0] - s.delay * m.slope[0]);
        const Lanes before = s.phase + s.older * s.step * (m.pulse[1] - s.delay * m.slope[1]);
        phasors(before + s.newest * by_newest, fork.re[0], fork.im[0]);
        if (m.open)
            phasors(before + by_newest, fork.re[1], fork.im[1]);
    }

    // Each set of ones among the open bits, for each parent.
    const Complex x = at(d_x, position());
    const float weight = 1 / noise;
    float least = INFINITY;
    int count = 0;
    unsigned ones = 0;
    do {
        const Mask one = mask_of(ones);
        for (int i = 0; i < d_beam.count; i++) {
            const Fork& fork = d_forks[i];
            const Lanes amplitude = d_parents[i].amplitude * m.envelope;
            const float re = x.real() - total(amplitude * (one ? fork.re[1] : fork.re[0]));
            const float im = x.imag() - total(amplitude * (one ? fork.im[1] : fork.im[0]));
            const float cost = d_parents[i].cost + weight * (re * re + im * im);
            least = std::min(least, cost);
            d_branches[count++] = {cost, std::uint16_t(i), std::uint16_t(ones)};
        }
    } while ((ones = (ones - m.open) & m.open));
    d_branch_count = count;
    return least;
}

/// Lists the branches within the beam. Of those in the same state, which have the same future, it lists the
/// best. Returns their number. Here and in prune(), a jump would be mispredicted half of the time.
int JointDetector::merge(const Moment& m, float least_cost, Rank* ranks)
{
    int near = 0;
    for (int i = 0; i < d_branch_count; i++) {
        const Branch b = d_branches[i];
        d_branches[near] = b;
        near += b.cost - least_cost < beam_width;
    }
    if (near == 0) // the costs have overflowed
        d_branches[near++].cost = least_cost = 0;

    // A hash table of places in the list, counted from one. When states collide, a chance to merge is lost.
    constexpr std::uint32_t golden_ratio = 0x9E3779B1;
    constexpr int slot_bits = 7;
    std::uint16_t places[1 << slot_bits] = {};
    State states[most_branches + 1];
    states[0] = ~State(); // which no branch is in
    const State lasting = ~(newest_bits(m.between) << 1);
    int count = 0;
    for (int i = 0; i < near; i++) {
        const Branch b = d_branches[i];
        const State state = with_ones(d_parents[b.survivor].state, b.ones) & lasting;
        std::uint16_t& place = places[state * golden_ratio >> (32 - slot_bits)];
        const int fresh = states[place] != state;
        ranks[count] = last_rank;
        count += fresh;
        place += -fresh & (count - place);
        states[place] = state;
        ranks[place - 1] =
            std::min(ranks[place - 1], int((b.cost - least_cost) * cost_steps) * most_branches + i);
    }
    return count;
}

/// Keeps the best few of the listed branches, in order. Each one's place is the number of better ones.
void JointDetector::prune(const Moment& m, Rank* ranks, int count)
{
    std::fill_n(ranks + count, lanes, last_rank);
    Branch best[most_survivors + 1];
    for (int i = 0; i < count; i++) {
        Mask better = {}, others;
        for (int j = 0; j < count; j += lanes) {
            __builtin_memcpy(&others, ranks + j, sizeof others);
            better -= others < ranks[i];
        }
        const Branch b = d_branches[unsigned(ranks[i]) % most_branches];
        best[std::min(total(better), most_survivors)] = {int(unsigned(ranks[i]) / most_branches) / cost_steps,
                                                         b.survivor, b.ones};
    }
    d_branch_count = std::clamp(survivors_per_voice * __builtin_popcount(m.entering | m.between), 1, count);
    std::copy_n(best, d_branch_count, d_branches);
}

JointDetector::Gains JointDetector::gains(const Moment& m, float noise) const
{
    const Covariance& c = d_beam.covariance;
    const Lanes size = turn * d_parents[0].amplitude * m.envelope; // of the sample's change, for each turn
    // Half of the noise lies across a voice's phasor, and half of each other voice's error of phase.
    const Lanes own = size * size * c.pp;
    const float variance = (colour * noise + total(own)) / 2;
    const Lanes phase = size / (variance + own / 2);
    return {phase, size * phase, c.aa * m.envelope / (variance + c.aa)};
}

/// Makes survivors of the branches. Each learns from what it leaves of the sample.
void JointDetector::extend(const Moment& m, const Gains& g)
{
    const Complex x = at(d_x, position());
    const Covariance& c = d_beam.covariance;
    const int first_parent = std::exchange(d_beam.first_node, int(d_nodes.size()));
    d_beam.count = d_branch_count;
    for (int i = 0; i < d_branch_count; i++) {
        const Branch b = d_branches[i];
        const Fork& fork = d_forks[b.survivor];
        const Mask one = mask_of(b.ones);
        Survivor s = d_parents[b.survivor];
        s.newest = one ? 1 : s.newest;
        s.cost = b.cost, s.state = with_ones(s.state, b.ones);

        const Lanes re = one ? fork.re[1] : fork.re[0], im = one ? fork.im[1] : fork.im[0];
        const Lanes amplitude = s.amplitude * m.envelope;
        const Node node = {amplitude * re, amplitude * im, first_parent + b.survivor, s.state};
        const float left_re = x.real() - total(node.re), left_im = x.imag() - total(node.im);
        const Lanes error = g.phase * (left_im * re - left_re * im), turned = m.turned(s);
        s.delay -= c.dd * s.step * (s.newest * m.slope[0] + s.older * m.slope[1]) * error;
        s.phase += (c.pp + turned * c.ps) * error;
        s.carrier += (c.pc + turned * c.cs) * error;
        s.step += (c.ps + turned * c.ss) * error;
        s.amplitude += g.amplitude * (left_re * re + left_im * im);
        d_beam.survivors[i] = s;
        d_nodes.push_back(node);
    }
}

/// Kalman's equations, with the best survivor's bits: what this sample has taught, and then the next one's
/// doubts.
void JointDetector::update_covariance(const Moment& m, const Gains& g)
{
    Covariance& c = d_beam.covariance;
    const Survivor& best = d_beam.survivors[0];
    const Lanes turned = m.turned(best);
    const Lanes phase = c.pp + turned * c.ps, carrier = c.pc + turned * c.cs, step = c.ps + turned * c.ss;
    const Lanes weight = g.information / (1 + g.information * turned * (c.ps + step));
    c.pp -= phase * phase * weight, c.pc -= phase * carrier * weight, c.ps -= phase * step * weight;
    c.cc -= carrier * carrier * weight, c.cs -= carrier * step * weight, c.ss -= step * step * weight;
    c.dd /= 1 + c.dd * g.information * mean_square_slope;
    c.aa -= c.aa * g.amplitude * m.envelope;

    const Lanes retired = mask_of(m.between) ? best.older : 0;
    const Lanes pc = c.pc + c.cc + retired * c.cs, ps = c.ps + c.cs + retired * c.ss;
    c.pp += (c.pc + pc) + retired * (c.ps + ps) + phase_noise / squared(turn);
    c.pc = pc, c.ps = ps;
    c.cc += (carrier_noise + m.settling) / squared(turn);
}

/// Only as far as the best path differs from the one before.
void JointDetector::trace_back()
{
    d_path.resize(position(), -1);
    for (int n = position() - 1, index = d_beam.first_node; n >= 0 && d_path[n] != index; n--) {
        const Node& node = d_nodes[index];
        set(residual(), n, at(d_x, n) - Complex(total(node.re), total(node.im)));
        d_path[n] = std::exchange(index, node.parent);
    }
}

void JointDetector::add_signal(const Voice& voice, int from, int to, float factor, View out) const
{
    for (int n = std::max(from, voice.from()), end = std::min(to, voice.to()); n < end; n++) {
        const Node& node = d_nodes[d_path[n]];
        out.re[n - from] += factor * node.re[voice.lane], out.im[n - from] += factor * node.im[voice.lane];
    }
}

Bytes JointDetector::frame(const Voice& voice, int bytes) const
{
    Bytes frame(bytes);
    int bit = sync_bits;
    for (std::uint8_t& byte : frame)
        for (const int end = bit + 8; bit < end; bit++)
            byte = std::uint8_t(byte << 1 | (d_nodes[d_path[voice.entry(bit)]].state >> 8 * voice.lane & 1));
    return frame;
}

} // namespace gr::uat::phy
