// SPDX-License-Identifier: GPL-3.0-or-later
#include "separator.h"

#include "phy/model/sync_fit.h"
#include "phy/search/sync_correlator.h"

namespace gr::uat::phy
{
namespace
{

constexpr int stride = 32; ///< samples that are detected between searches
constexpr int ramp_samples = 2 * Voice::ramp_bits;

/// A sync word is sought only where the power that is left rises by this ratio over that of so many samples
/// before its ramp.
constexpr float least_rise = 1.5f; // tuned on crowd
constexpr int before_samples = 48, first_searched = before_samples + ramp_samples;
/// The share of the power that must match it. That is little, since the detector has the last word.
constexpr float least_share = 0.19f; // tuned on crowd
/// Under this share, a better match is awaited for so many samples.
constexpr float sure_share = 0.5f;
constexpr int patience = 16;
/// A voice is kept if it leaves at most this share of what was left of its sync word without it.
constexpr float most_left = 0.65f; // tuned on crowd
/// Two carriers differ by at most twice a transmitter's 20 ppm and its Doppler shift, and their estimates
/// err.
constexpr double carrier_span_hz = 55e3;

/// A voice's bits bend to explain a burst that has none yet, so this much of it is put back before the
/// search.
constexpr float most_restored = 0.8f; // tuned on crowd
/// Half of that is put back if what is left has this share of the voice's power.
constexpr float bending_power = 0.5f;

/// A burst with less than this share of another's power is as good as noise. It is found after cancellation.
constexpr float negligible_share = 0.04f;

} // namespace

void Part::add_to(Antenna& antenna, float factor)
{
    add_scaled(signal.view(), factor, int(span.to - span.from), antenna[span.from]);
    antenna.remeasure(span.from, span.to);
}

Crowd Separator::separate(Antenna& antenna, const Trigger& first, SampleIndex end, WorkBudget& budget)
{
    d_origin = first.start - lead, d_carrier_hz = first.guess.carrier_hz(),
    d_noise = antenna.floor() + least_power;
    d_detector.reset(antenna[d_origin], d_noise);
    d_voices.clear(), d_rejected.clear(), d_suspect.reset();
    d_furthest = 0, d_searched = first_searched;
    listen(int(std::min<SampleIndex>(end - d_origin, JointDetector::longest)), budget);

    // A voice that was cut off begins the next crowd.
    int searched = d_searched;
    for (const Voice& voice : d_voices)
        if (voice.to() > d_detector.position())
            searched = std::min(searched, voice.from());
    return {std::max(d_origin + searched, first.start + 1), parts()};
}

void Separator::listen(int length, WorkBudget& budget)
{
    const auto busy = [this] {
        const int now = d_detector.position();
        return now < lead + 2 * word_samples || d_suspect ||
               std::any_of(d_voices.begin(), d_voices.end(), [now](const Voice& v) { return v.to() > now; });
    };
    while (busy() && d_detector.position() + stride <= length &&
           budget.allows(WorkBudget::Work::cancellation)) {
        advance(d_detector.position() + stride);
        budget.spend(d_detector.take_extensions() * WorkBudget::extension);
        search(d_detector.position() - word_samples - 1, budget);
        if (!d_suspect || d_searched <= d_suspect->start + (d_suspect->share > sure_share ? 1 : patience))
            continue;
        const Suspect suspect = *std::exchange(d_suspect, std::nullopt);
        if (admit(suspect)) // then it may have bared a sync word that overlaps its own
            d_searched = std::max(suspect.start - word_samples, first_searched);
        else
            d_searched = suspect.start, d_rejected.push_back(suspect.start);
    }
}

/// A message's first byte says how long it is. It is read as late as can be, when the paths agree on it.
void Separator::advance(int to)
{
    d_detector.advance(d_voices, to);
    for (Voice& voice : d_voices)
        if (const int due = voice.entry(burst_bits(Kind::basic)) - stride; d_furthest <= due && due < to)
            voice.kind = d_detector.frame(voice, 1)[0] >> 3 == 0 ? Kind::basic : Kind::long_;
    d_furthest = std::max(d_furthest, to);
}

void Separator::search(int to, WorkBudget& budget)
{
    constexpr int together = 4; // positions that are judged by the rise at the first
    bool exposed = false, rises = false;
    for (int n = d_searched; n < to; n++) {
        if ((n - d_searched) % together == 0)
            rises = rises_at(n);
        if (!rises)
            continue;
        if (!std::exchange(exposed, true))
            expose(n - 1, to + word_samples);
        examine(n);
        budget.spend(WorkBudget::correlation);
    }
    d_searched = std::max(d_searched, to);
}

bool Separator::rises_at(int start)
{
    const View x = d_detector.residual() + start;
    const float before = std::max(power(x + -first_searched, before_samples), d_noise);
    return power(x, word_samples / 2) > least_rise * before;
}

/// Prepares some samples for the search: without the voices, or as much without them as does no harm.
void Separator::expose(int from, int to)
{
    const View x = d_exposed.view();
    copy(d_detector.residual() + from, to - from, x + from);
    const float left = std::max(power(x + from, to - from) - d_noise, 0.0f);
    for (const Voice& voice : d_voices) {
        const int data = std::max(from, voice.entry(sync_bits));
        const float restored = most_restored * left / (left + bending_power * voice.waveform.power());
        d_detector.add_signal(voice, data, to, restored, x + data);
    }
}

void Separator::examine(int start)
{
    const View x = d_exposed.view() + start;
    const Word word = Word::near(Sync::adsb, d_carrier_hz);
    const Profile profile = correlate(x, word);
    const float share = profile.peak / (power(x, word_samples) + least_power);
    if (share < (d_suspect ? d_suspect->share : least_share) || is_negligible(start, profile.peak) ||
        std::any_of(d_rejected.begin(), d_rejected.end(),
                    [=](int rejected) { return std::abs(rejected - start) <= 1; }))
        return;
    Waveform guess = waveform_of(word, profile);
    if (std::abs(guess.carrier_hz() - d_carrier_hz) > carrier_span_hz)
        return;
    guess.delay = vertex(correlate(x + -1, word).peak, profile.peak, correlate(x + 1, word).peak);
    d_suspect = {start, share, fit_sync(x, Sync::adsb, guess)};
}

/// Such a voice would only fill the beam with paths that differ in its bits.
bool Separator::is_negligible(int start, float strength) const
{
    return std::any_of(d_voices.begin(), d_voices.end(), [=](const Voice& voice) {
        const bool covers = voice.from() < start && voice.to() > start + 2 * word_samples;
        return (covers && strength < negligible_share * voice.waveform.power()) ||
               may_be_echo(start - voice.start, strength / voice.waveform.power());
    });
}

/// Detects the suspect's sync word again, with a voice for it. Returns whether that was kept.
bool Separator::admit(const Suspect& suspect)
{
    Voice voice(suspect.start, suspect.guess);
    const std::optional<int> lane = free_lane(voice);
    if (!lane)
        return false;
    voice.lane = *lane;
    const View residual = d_detector.residual() + voice.start;
    const float without = power(residual, word_samples);
    const auto detect_again = [&] {
        d_detector.rewind(voice.from());
        advance(voice.start + word_samples);
    };
    d_voices.push_back(voice);
    detect_again();
    if (power(residual, word_samples) < most_left * without)
        return true;
    d_voices.pop_back();
    detect_again();
    return false;
}

std::optional<int> Separator::free_lane(const Voice& voice) const
{
    for (int lane = 0; lane < JointDetector::lanes; lane++)
        if (std::none_of(d_voices.begin(), d_voices.end(), [&](const Voice& other) {
                return other.lane == lane && other.to() >= voice.from();
            }))
            return lane;
    return std::nullopt;
}

std::vector<Part> Separator::parts() const
{
    std::vector<Part> parts;
    for (const Voice& voice : d_voices) {
        if (d_voices.size() == 1 || voice.to() > d_detector.position())
            continue;
        parts.push_back({{d_origin + voice.start, Sync::adsb, voice.waveform, voice.waveform.power()},
                         d_detector.frame(voice, frame_bytes(voice.kind)),
                         {d_origin + voice.from(), d_origin + voice.to()},
                         Samples(voice.to() - voice.from())});
        d_detector.add_signal(voice, voice.from(), voice.to(), 1, parts.back().signal.view());
    }
    std::stable_sort(parts.begin(), parts.end(),
                     [](const Part& a, const Part& b) { return a.trigger.strength > b.trigger.strength; });
    return parts;
}

} // namespace gr::uat::phy
