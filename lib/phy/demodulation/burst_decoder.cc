// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_decoder.h"

#include "burst_cleaning.h"
#include "crowding.h"
#include "demodulator.h"
#include "diversity.h"
#include "phy/fec/fec.h"
#include "phy/model/sync_fit.h"
#include "slicer.h"

#include <array>

namespace gr::uat::phy
{
namespace
{

using Work = WorkBudget::Work;

/// A filter that takes less of the channel than this does no harm that is worth undoing.
constexpr float harmless_excision = 0.02f; // tuned on spurs hump
/// Where pulses take this share of the time, they are the likeliest reason for a burst to fail.
constexpr float pulsed_share = 0.08f;
/// An uplink is worth another pass if the best of its first pass, its first two, and so on had this many good
/// blocks. The passes differ little, and each costs as much as ten ADS-B messages.
constexpr std::array<int, 6> promising_blocks = {0, 3, 4, 5, 5, 5};

} // namespace

BurstDecoder::BurstDecoder(Job& job, Scanner& scanner, Workspace& workspace)
    : d_job(job), d_trigger(job.trigger), d_antennas(scanner.antennas()), d_budget(scanner.budget),
      d_statistics(scanner.statistics), d_workspace(workspace)
{
}

std::optional<Decoding> BurstDecoder::slice()
{
    if (!admit())
        return std::nullopt;
    Demodulator demodulator(combine(false), d_trigger.sync, d_trigger.guess, 0);
    const auto overlapped = [this](Antenna& antenna) { return has_collision(antenna, d_trigger); };
    if (!demodulator.slicing() || std::any_of(d_antennas.begin(), d_antennas.end(), overlapped))
        return std::nullopt;
    return attempt(*demodulator.next(d_budget), demodulator.waveform());
}

CleanBurst BurstDecoder::clean()
{
    Cleaner::Result cleaning;
    float noise = INFINITY;
    for (Antenna& antenna : d_antennas) {
        const Cleaner::Result result = clean_burst(antenna, d_trigger, d_budget);
        cleaning = {std::max(cleaning.excised, result.excised), cleaning.pulses + result.pulses,
                    cleaning.changed || result.changed};
        noise = std::min(noise, antenna.noise() / d_antennas.size());
    }
    return {combine(true), noise, cleaning};
}

bool BurstDecoder::is_among_pulses()
{
    return is_pulsed() || std::any_of(d_antennas.begin(), d_antennas.end(), [this](Antenna& antenna) {
               return antenna.cleaner().has_pulses(burst_samples(longest(d_trigger.sync)), antenna.noise());
           });
}

std::optional<Decoding> BurstDecoder::decode()
{
    if (!admit() || d_job.passes == 0)
        return std::nullopt;
    const CleanBurst burst = clean();
    const bool distorted = burst.cleaning.excised > harmless_excision;
    std::optional<Decoding> decoding = demodulate(burst.x, burst.noise, distorted);
    if (!decoding && d_job.passes)
        return discriminate();
    // The weights know nothing of an interferer that begins after the sync word, perhaps on one antenna only.
    for (Antenna& antenna : d_antennas)
        if (!decoding && d_antennas.size() > 1 && d_job.attempts > 0 && d_budget.allows(Work::retry))
            decoding = demodulate(antenna.cleaner().samples(), antenna.noise(), false);
    if (!decoding)
        decoding = beside_spur(burst.noise);
    if (!decoding && distorted)
        decoding = unfiltered();
    if (!decoding)
        return discriminate();
    decoding->cleaning = burst.cleaning;
    return decoding;
}

std::optional<Decoding> BurstDecoder::decode(Bytes frame, const Waveform& waveform)
{
    return admit() ? attempt(std::move(frame), waveform) : std::nullopt;
}

bool BurstDecoder::admit()
{
    if (d_job.attempts >= Job::most_attempts)
        return false;
    if (!std::exchange(d_job.counted, true))
        (d_trigger.sync == Sync::adsb ? d_statistics.adsb_triggers : d_statistics.uplink_triggers)++;
    if (!d_budget.allows(Work::trigger)) {
        d_statistics.shed_triggers++;
        return false;
    }
    d_budget.spend(WorkBudget::sync_fit);
    return true;
}

/// One attempt is kept for the discriminator.
bool BurstDecoder::may_attempt() const
{
    return d_job.attempts + (d_trigger.discriminated && !d_job.discriminated) < Job::most_attempts;
}

bool BurstDecoder::is_pulsed() const { return d_antennas[0].meter().pulse_share() > pulsed_share; }

View BurstDecoder::combine(bool cleaned)
{
    constexpr int margin = Cleaner::margin;
    const auto samples = [&](Antenna& antenna) {
        return cleaned ? antenna.cleaner().samples() : antenna[d_trigger.start];
    };
    if (d_antennas.size() == 1)
        return samples(d_antennas[0]);
    const View sum = d_workspace.combined.view() + margin;
    phy::combine(samples(d_antennas[0]), samples(d_antennas[1]), d_trigger.sync, d_trigger.guess, -margin,
                 burst_samples(longest(d_trigger.sync)) + 2 * margin, sum);
    return sum;
}

/// If `restoring`, each frame that fails is used to clean the samples better for the next pass.
std::optional<Decoding> BurstDecoder::demodulate(View x, float noise, bool restoring)
{
    const bool pulsed = is_pulsed();
    Demodulator demodulator(x, d_trigger.sync, d_trigger.guess, noise, pulsed);
    for (int passes = 0, best = 0; may_attempt();) {
        if (demodulator.retrying() && !d_budget.allows(Work::retry)) {
            d_statistics.shed_retries++;
            break;
        }
        const std::optional<Bytes> frame = demodulator.next(d_budget);
        if (!frame)
            break;
        if (std::optional<Decoding> decoding = attempt(*frame, demodulator.waveform()))
            return decoding;
        if (!demodulator.retrying())
            continue;
        if (d_job.passes && ++passes == *d_job.passes)
            break;
        if (d_trigger.sync == Sync::uplink) {
            best = std::max(best, good_blocks(deinterleave(*frame)));
            // Among pulses the first pass is already of the right kind, so it must do what the second does
            // elsewhere.
            if (best < promising_blocks.at(passes++ + pulsed))
                break;
        }
        if (restoring)
            restore(*frame, demodulator.waveform());
    }
    return std::nullopt;
}

void BurstDecoder::restore(Bytes frame, const Waveform& waveform)
{
    const PhasePath path(d_trigger.sync, as_sent(std::move(frame)));
    for (Antenna& antenna : d_antennas) {
        d_workspace.replica.fit(antenna.cleaner().samples(), path, waveform);
        d_budget.spend(path.bits() * WorkBudget::fitted_bit);
        clean_around(d_workspace.replica, antenna, d_trigger, d_budget);
    }
    combine(true);
}

/// The filter may have taken a run of zeros along with a spur.
std::optional<Decoding> BurstDecoder::beside_spur(float noise)
{
    if (!may_attempt() || !d_budget.allows(Work::retry))
        return std::nullopt;
    bool found = false;
    for (Antenna& antenna : d_antennas)
        found |= clean_beside_spur(antenna, d_trigger, d_budget).has_value();
    return found ? demodulate(combine(true), noise, false) : std::nullopt;
}

/// The filter may have been misled, by pulses or by the burst itself.
std::optional<Decoding> BurstDecoder::unfiltered()
{
    if (!may_attempt() || !d_budget.allows(Work::retry) ||
        std::any_of(d_antennas.begin(), d_antennas.end(), is_swamped))
        return std::nullopt;
    for (Antenna& antenna : d_antennas)
        antenna.cleaner().subtract_pulses(antenna[d_trigger.start], burst_samples(longest(d_trigger.sync)),
                                          antenna.noise(), d_budget);
    Demodulator demodulator(combine(true), d_trigger.sync, d_trigger.guess, 0, is_pulsed());
    demodulator.skip_slicer();
    const std::optional<Bytes> frame = demodulator.next(d_budget);
    return frame ? attempt(*frame, demodulator.waveform()) : std::nullopt;
}

/// The sync word's best samples first. If the clocks differ, those beside them may suit the rest better.
std::optional<Decoding> BurstDecoder::discriminate()
{
    if (!d_trigger.discriminated || std::exchange(d_job.discriminated, true))
        return std::nullopt;
    const View x = combine(false);
    const Waveform waveform = fit_sync(x, d_trigger.sync, d_trigger.guess);
    const int best = int(*d_trigger.discriminated - d_trigger.start), side = best < 0 ? 1 : -1;
    std::optional<Decoding> decoding = attempt(phy::discriminate(x + best, d_trigger.sync), waveform);
    for (const int shift : {best + side, best - side})
        if (!decoding)
            decoding = attempt_warily(phy::discriminate(x + shift, d_trigger.sync), waveform);
    return decoding;
}

std::optional<Decoding> BurstDecoder::attempt(Bytes frame, const Waveform& waveform)
{
    if (d_job.attempts >= Job::most_attempts || frame == d_job.last_frame)
        return std::nullopt;
    d_job.attempts++;
    d_job.last_frame = frame;
    return correct(std::move(frame), waveform);
}

/// Nearly all wrong long messages come from using the code's last correction. Without that, an attempt runs
/// less than a tenth of the usual risk, and two of them fit in what Job::most_attempts leaves of the
/// standard's limit.
std::optional<Decoding> BurstDecoder::attempt_warily(Bytes frame, const Waveform& waveform)
{
    constexpr int last_correction = (frame_bytes(Kind::long_) - payload_bytes(Kind::long_)) / 2;
    std::optional<Decoding> decoding = correct(std::move(frame), waveform);
    if (decoding && decoding->message.kind == Kind::long_ && decoding->message.corrected == last_correction)
        return std::nullopt;
    return decoding;
}

std::optional<Decoding> BurstDecoder::correct(Bytes frame, const Waveform& waveform)
{
    (d_trigger.sync == Sync::adsb ? d_statistics.adsb_attempts : d_statistics.uplink_attempts)++;
    if (std::optional<Decoded> message = phy::decode(deinterleave(frame))) {
        frame.resize(frame_bytes(message->kind));
        return Decoding{std::move(*message), std::move(frame), waveform};
    }
    return std::nullopt;
}

} // namespace gr::uat::phy
