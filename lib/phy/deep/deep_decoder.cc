// SPDX-License-Identifier: GPL-3.0-or-later
#include "deep_decoder.h"

#include "code_search.h"
#include "phy/fec/fec.h"
#include "phy/model/sync_fit.h"
#include "proof.h"

#include <functional>

namespace gr::uat::phy
{
namespace
{

using Work = WorkBudget::Work;

/// So many detours are found for each bit of a frame.
constexpr int detours_per_bit = 2;
/// A codeword that costs more than this share was found by chance.
constexpr float most_share = 0.3f;
/// A burst is given up if its reach is less than this, in nats: too much is in doubt.
constexpr float least_reach = 3.5f;
/// The odds for each bit of a block that has been found, in nats.
constexpr float found_trust = 20;
/// With more ones than this in its payload type, a frame is not tried as a basic one.
constexpr int most_type_errors = 2;

struct Pass {
    const Tracking* tracking;
    bool guided; ///< by the priors. Such a pass is left out if there are none.

    /// A first pass starts from the sync word, and the others from what the last one found.
    bool is_first() const { return tracking == &tracking::first; }
};
constexpr Pass passes[] = {{&tracking::first, false},   {&tracking::first, true},
                           {&tracking::refined, true},  {&tracking::nominal, true},
                           {&tracking::refined, false}, {&tracking::nominal, false},
                           {&tracking::agile, false}};

/// For each sync word, a wrong message has so many chances: two kinds, or six blocks and two witnesses.
constexpr int most_proofs = Job::most_deep_attempts * std::max(2 * int(std::size(passes)), 2 * uplink_blocks);
static_assert(most_proofs / double(std::uint64_t(1) << int(proof_bits)) < 2.1e-10);

const CodeSearch& search_of(Kind kind)
{
    static const CodeSearch searches[] = {CodeSearch(code_of(Kind::basic)), CodeSearch(code_of(Kind::long_)),
                                          CodeSearch(code_of(Kind::uplink))};
    return searches[int(kind)];
}

/// The likelier first.
std::vector<Kind> kinds_of(Sync sync, const Bytes& detected)
{
    if (sync == Sync::uplink)
        return {Kind::uplink};
    const int ones = __builtin_popcount(detected[0] >> 3);
    if (ones > most_type_errors)
        return {Kind::long_};
    return ones == 0 ? std::vector{Kind::basic, Kind::long_} : std::vector{Kind::long_, Kind::basic};
}

class DeepDecoder
{
public:
    DeepDecoder(const CleanBurst& burst, Disturbance disturbance, const Trigger& trigger, Replica& replica,
                WorkBudget& budget)
        : d_burst(burst), d_disturbance(disturbance), d_sync(trigger.sync), d_replica(replica),
          d_budget(budget), d_from_sync(fit_sync(burst.x, trigger.sync, trigger.guess))
    {
    }

    std::optional<Decoding> run(const History& history);

private:
    void trust_found_blocks(std::vector<float>& priors) const;
    std::optional<Bytes> detect(const Pass& pass);
    std::optional<Bytes> search(Kind kind, const Bytes& detected);
    std::optional<Decoding> prove(Kind kind, const Bytes& frame);
    bool is_hopeless() const;

    const CleanBurst& d_burst;
    Disturbance d_disturbance;
    Sync d_sync;
    Replica& d_replica;
    WorkBudget& d_budget;
    const Waveform d_from_sync;
    Waveform d_latest;  ///< for the next pass to start from
    Waveform d_witness; ///< for the proof: the latest that owes nothing to the code
    Bytes d_first_frame;
    std::vector<float> d_priors;
    std::array<Bytes, uplink_blocks> d_found; ///< an uplink's blocks are found one by one
    SoftDecisions d_soft;
    bool d_refined = false; ///< whether there has been a pass beyond the first ones
    float d_reach = 0;      ///< the most that any pass has had
};

/// An uplink that a refined pass leaves without one block is hardly ever found by the later ones.
bool DeepDecoder::is_hopeless() const
{
    const bool none_found = std::all_of(d_found.begin(), d_found.end(), std::mem_fn(&Bytes::empty));
    return d_reach < least_reach || (d_sync == Sync::uplink && d_refined && none_found);
}

void DeepDecoder::trust_found_blocks(std::vector<float>& priors) const
{
    priors.resize(8 * frame_bytes(Kind::uplink));
    for (int block = 0; block < uplink_blocks; block++)
        for (std::size_t bit = 0; bit < 8 * d_found[block].size(); bit++)
            priors[8 * (bit / 8 * uplink_blocks + block) + bit % 8] =
                d_found[block][bit / 8] << bit % 8 & 0x80 ? found_trust : -found_trust;
}

std::optional<Bytes> DeepDecoder::detect(const Pass& pass)
{
    d_soft.priors = pass.guided ? d_priors : std::vector<float>();
    const bool aided_by_code = d_sync == Sync::uplink && !pass.is_first();
    if (aided_by_code)
        trust_found_blocks(d_soft.priors);

    Waveform start = pass.is_first() ? d_from_sync : d_latest;
    if (pass.tracking == &tracking::nominal) {
        start.index = nominal_index;
        start = restart(d_burst.x, d_sync, start);
    }
    const Tracking tracking = pass.tracking->beside(d_disturbance);
    Detection detection = detect_sequence(d_burst.x, d_sync, start, tracking, &d_soft);
    d_budget.spend_deeply(detection.bits * WorkBudget::soft_bit);
    if (detection.frame.empty())
        return std::nullopt;

    d_replica.fit(d_burst.x, PhasePath(d_sync, as_sent(detection.frame)), detection.waveform);
    const Waveform fitted = restart(d_burst.x, d_sync, d_replica.waveform());
    if (pass.tracking != &tracking::nominal)
        d_latest = fitted;
    if (!aided_by_code)
        d_witness = fitted;
    return std::move(detection.frame);
}

/// Gives a frame of codewords, in block order.
std::optional<Bytes> DeepDecoder::search(Kind kind, const Bytes& detected)
{
    const int bits = 8 * frame_bytes(kind), blocks = blocks_of(kind),
              block_bytes = code_of(kind).word_bytes();
    const float reach = find_reach(d_soft, bits, bits - 8 * payload_bytes(kind));
    d_reach = std::max(d_reach, reach);
    if (reach < least_reach)
        return std::nullopt;

    const std::vector<Detour> detours = find_detours(d_soft, bits, detours_per_bit * bits);
    Bytes frame = deinterleave(detected);
    frame.resize(frame_bytes(kind));
    bool whole = true;
    for (int block = 0; block < blocks; block++) {
        const auto bytes = frame.begin() + block * block_bytes;
        Bytes word = d_found[block];
        if (word.empty()) {
            d_budget.spend_deeply(8 * block_bytes * WorkBudget::searched_bit);
            auto candidate = search_of(kind).nearest({bytes, bytes + block_bytes},
                                                     within_block(detours, block, blocks, block_bytes));
            if (candidate && candidate->share < most_share)
                word = std::move(candidate->word);
        }
        std::copy(word.begin(), word.end(), bytes);
        whole &= !word.empty();
        if (blocks > 1)
            d_found[block] = std::move(word);
    }
    return whole ? std::optional(frame) : std::nullopt;
}

std::optional<Decoding> DeepDecoder::prove(Kind kind, const Bytes& frame)
{
    d_found = {};
    std::optional<Decoded> message = decode(frame);
    if (!message || message->kind != kind)
        return std::nullopt;
    const Bytes sent = interleave(frame);
    d_budget.spend_deeply(burst_bits(kind) * WorkBudget::proven_bit);
    const float margin = proof_margin(d_burst.x, d_witness, d_burst.noise, kind, sent);
    if (!(margin >= proof_bits))
        return std::nullopt;
    message->deep = true;
    for (std::size_t byte = 0; byte < sent.size(); byte++)
        message->corrected += sent[byte] != d_first_frame[byte];
    return Decoding{std::move(*message), sent, d_latest, d_burst.cleaning};
}

std::optional<Decoding> DeepDecoder::run(const History& history)
{
    for (const Pass& pass : passes) {
        if (pass.guided && d_priors.empty())
            continue;
        if (!pass.is_first() && (is_hopeless() || !d_budget.allows(Work::deep)))
            break;
        const std::optional<Bytes> detected = detect(pass);
        if (!detected)
            break;
        d_refined = !pass.is_first();
        if (d_first_frame.empty())
            d_first_frame = *detected;
        if (d_priors.empty())
            d_priors = history.priors(*detected);
        for (const Kind kind : kinds_of(d_sync, *detected))
            if (const std::optional<Bytes> frame = search(kind, *detected))
                if (std::optional<Decoding> decoding = prove(kind, *frame))
                    return decoding;
    }
    return std::nullopt;
}

} // namespace

std::optional<Decoding> decode_deeply(Job& job, Scanner& scanner, BurstDecoder::Workspace& workspace,
                                      const History& history)
{
    if (job.deep_attempts >= Job::most_deep_attempts)
        return std::nullopt;
    if (!scanner.budget.allows(Work::deep)) {
        scanner.statistics.shed_deep++;
        return std::nullopt;
    }
    job.deep_attempts++;
    BurstDecoder decoder(job, scanner, workspace);
    const CleanBurst burst = decoder.clean();
    const Disturbance disturbance = decoder.is_among_pulses() ? Disturbance::pulses : Disturbance::noise;
    return DeepDecoder(burst, disturbance, job.trigger, workspace.replica, scanner.budget).run(history);
}

} // namespace gr::uat::phy
