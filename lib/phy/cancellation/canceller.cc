// SPDX-License-Identifier: GPL-3.0-or-later
#include "canceller.h"

#include "phy/demodulation/burst_cleaning.h"
#include "phy/fec/fec.h"
#include "subtraction.h"

namespace gr::uat::phy
{
namespace
{

/// A replica that leaves this share of the burst's power, and this many times the noise, has met
/// interference. Less is left by any transmitter that differs from the model.
constexpr float disturbed_misfit = 0.05f, disturbed_noise = 2;
/// What a filter has taken from a burst does no harm if it is under this share of the noise.
constexpr float harmless_loss = 0.1f;
/// Frames that leave less than this share may have been sent as they were demodulated.
constexpr float close_misfit = 0.1f;
/// A replica that leaves this many times the floor, beyond that share, may be of another message.
constexpr float other_message_noise = 1.3f;
/// What the replica leaves of the noise, and the noise itself, may differ by this ratio by chance.
constexpr float noise_tolerance = 1.1f;

float misfit(const Waveform& w) { return w.noise / w.power(); }

PhasePath fit(View x, const Decoding& decoding, Replica& replica)
{
    const Sync sync = sync_of(decoding.message.kind);
    const bool intact = decoding.message.corrected == 0;
    const PhasePath path(sync, intact ? decoding.frame : interleave(encode(decoding.message.payload)));
    replica.fit(x, path, decoding.waveform);
    // A test transmitter sends wrong bytes on purpose. Then the frame as demodulated is what was on the air.
    if (!intact && misfit(decoding.waveform) < close_misfit &&
        2 * misfit(decoding.waveform) < misfit(replica.waveform())) {
        const float corrected_misfit = misfit(replica.waveform());
        const PhasePath demodulated(sync, decoding.frame);
        replica.fit(x, demodulated, decoding.waveform);
        if (2 * misfit(replica.waveform()) < corrected_misfit)
            return demodulated;
        replica.fit(x, path, decoding.waveform);
    }
    return path;
}

} // namespace

Measurement measure_and_cancel(const Decoding& decoding, const Trigger& trigger, Antenna& antenna,
                               bool cancel, Replica& replica, WorkBudget& budget)
{
    const View raw = antenna[trigger.start], cleaned = antenna.cleaner().samples();
    const float noise = antenna.noise();
    const bool was_cleaned = decoding.cleaning && decoding.cleaning->changed;
    const PhasePath path = fit(was_cleaned ? cleaned : raw, decoding, replica);
    budget.spend(path.bits() * WorkBudget::fitted_bit);

    // No filter may stand between the burst and its time of arrival, or its replica.
    const Waveform first = replica.waveform();
    const bool restoring = decoding.cleaning
                               ? decoding.cleaning->excised * first.power() > harmless_loss * noise
                               : misfit(first) > disturbed_misfit && first.noise > disturbed_noise * noise;
    const bool disturbed = restoring || was_cleaned;
    if (restoring) {
        clean_around(replica, antenna, trigger, budget);
        replica.fit(cleaned, path, first);
        budget.spend(path.bits() * WorkBudget::fitted_bit);
    }
    const Waveform& waveform = replica.waveform();
    const Measurement measurement =
        waveform.measure(replica.delay_variance(), std::min(noise, noise_tolerance * waveform.noise));
    if (!cancel)
        return measurement;

    // The interference goes back into the samples afterwards, for the next burst to be cleaned in its own
    // way.
    constexpr int edge = Cleaner::edge;
    const int n = 2 * path.bits() + 2 * edge;
    if (disturbed)
        add_scaled(cleaned + -edge, -1, n, raw + -edge);
    if (subtract(replica, disturbed ? cleaned : raw, noise))
        budget.spend(path.bits() * WorkBudget::cancelled_bit);
    if (disturbed)
        add_scaled(cleaned + -edge, 1, n, raw + -edge);
    antenna.remeasure(trigger.start - edge, trigger.start - edge + n);
    return measurement;
}

/// If the replica fits one antenna and not the other, that may have a message of its own with many of the
/// same bits (DO-282B 2.4.8.1.1), which cancellation would spoil. It is left as it was, to be decoded once
/// more.
Reception measure_and_cancel(const Decoding& decoding, const Job& job, std::vector<Antenna>& antennas,
                             bool cancel, Replica& replica, WorkBudget& budget)
{
    constexpr int length = burst_samples(Kind::long_) + 2 * Cleaner::edge;
    const SampleIndex from = job.trigger.start - Cleaner::edge;
    const bool wary = cancel && antennas.size() == 2 && job.trigger.sync == Sync::adsb && job.cancelled == 0;
    Scratch<length> before[2];
    bool fits[2] = {};
    Reception reception = {decoding.message, {}, 0};
    for (int a = 0; a < int(antennas.size()); a++) {
        if (wary)
            copy(antennas[a][from], length, before[a]);
        const Measurement heard =
            measure_and_cancel(decoding, job.trigger, antennas[a], cancel, replica, budget);
        if (a == 0 || heard.time_error_ns < reception.measurement.time_error_ns)
            reception.measurement = heard, reception.antenna = a;
        const Waveform& w = replica.waveform();
        fits[a] = w.noise < close_misfit * w.power() + other_message_noise * antennas[a].floor();
    }
    if (const int other = 1 - reception.antenna; wary && fits[reception.antenna] && !fits[other]) {
        copy(before[other], length, antennas[other][from]);
        antennas[other].remeasure(from, from + length);
    }
    return reception;
}

} // namespace gr::uat::phy
