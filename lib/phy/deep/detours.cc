// SPDX-License-Identifier: GPL-3.0-or-later
#include "detours.h"

namespace gr::uat::phy
{
namespace
{

constexpr int state_bits = 4;
/// Costs are sorted in steps of so many nats, up to a limit beyond which a detour is never the right one.
constexpr float cost_step = 0.125f, most_cost = 13;
constexpr int paths_per_bit = 8; ///< about so many are met
constexpr int cost_steps = int(most_cost / cost_step);

/// The state before the one that forgot this bit.
int predecessor(int state, int forgotten) { return (state << 1 | forgotten) % Trellis::states; }

/// Follows paths backwards from where they lost to the best one, and those that lost to them, the cheapest
/// first.
class Tracer
{
public:
    Tracer(const SoftDecisions& soft, int frame_bits) : d_soft(soft), d_best(soft.margins.size() + 1)
    {
        d_paths.reserve(paths_per_bit * frame_bits);
        const int decided = int(soft.margins.size());
        d_best.back() = int(std::max_element(soft.ends.begin(), soft.ends.end()) - soft.ends.begin());
        for (int bit = decided; bit-- > 0;)
            d_best[bit] = predecessor(d_best[bit + 1], soft.margins[bit][d_best[bit + 1]] > 0);

        for (int bit = sync_bits; bit < std::min(decided, sync_bits + frame_bits + state_bits); bit++)
            postpone(
                {{bit - sync_bits, 1, std::abs(soft.margins[bit][d_best[bit + 1]])}, bit, d_best[bit] ^ 1});
        for (int state = 0; state < Trellis::states && decided < sync_bits + frame_bits; state++) {
            Detour end = {decided + state_bits - 1 - sync_bits, 0, -soft.ends[state]};
            for (int i = 0; i < state_bits; i++)
                end.flips = end.flips << 1 | ((state ^ d_best.back()) >> i & 1);
            if (end.flips)
                postpone({end, decided, state});
        }
    }

    /// Before cheapest(), which uses them up: the cost of the direct detour of a rank.
    float cost_at(int rank) const
    {
        for (int step = 0; step < cost_steps; step++)
            for (int path = d_latest[step]; path >= 0; path = d_paths[path].next)
                if (rank-- == 0)
                    return step * cost_step;
        return most_cost;
    }

    std::vector<Detour> cheapest(std::size_t count)
    {
        const int direct = int(d_paths.size());
        std::vector<Detour> detours;
        detours.reserve(count + direct);
        for (int& latest : d_latest)
            while (latest >= 0) {
                const bool room = detours.size() < count, wanted = room || latest < direct;
                const Path path = d_paths[latest];
                latest = path.next;
                if (wanted)
                    detours.push_back(finish(path, room));
            }
        return detours;
    }

private:
    /// The end of a detour, back to the state that begins with a bit of the burst.
    struct Path {
        Detour detour;
        int bit, state;
        int next = -1; ///< of those that cost as much
    };

    void postpone(Path path)
    {
        if (!(path.detour.cost < most_cost))
            return;
        path.next = std::exchange(d_latest[int(path.detour.cost / cost_step)], int(d_paths.size()));
        d_paths.push_back(path);
    }

    Detour finish(Path path, bool branching)
    {
        while (path.state != d_best[path.bit] && path.bit > sync_bits) {
            const int back = path.detour.last + sync_bits - --path.bit;
            if (back == Detour::longest)
                break;
            const float margin = d_soft.margins[path.bit][path.state];
            path.state = predecessor(path.state, margin > 0);
            path.detour.flips |= std::uint64_t((path.state ^ d_best[path.bit]) & 1) << back;
            const Detour& so_far = path.detour;
            if (branching)
                postpone(
                    {{so_far.last, so_far.flips ^ std::uint64_t(1) << back, so_far.cost + std::abs(margin)},
                     path.bit,
                     path.state ^ 1});
        }
        return path.detour;
    }

    const SoftDecisions& d_soft;
    std::vector<int> d_best; ///< the best path's states: bit 0 of each is the burst's bit of that index
    std::vector<Path> d_paths;
    std::vector<int> d_latest = std::vector<int>(cost_steps, -1); ///< of the paths at each step of cost
};

} // namespace

float find_reach(const SoftDecisions& soft, int frame_bits, int parity_bits)
{
    return Tracer(soft, frame_bits).cost_at(parity_bits);
}

std::vector<Detour> find_detours(const SoftDecisions& soft, int frame_bits, int count)
{
    return Tracer(soft, frame_bits).cheapest(count);
}

std::vector<Detour> within_block(const std::vector<Detour>& detours, int block, int blocks, int block_bytes)
{
    std::vector<Detour> parts;
    for (const Detour& detour : detours) {
        Detour part = {0, 0, detour.cost};
        for (std::uint64_t rest = detour.flips; rest; rest &= rest - 1) {
            const int bit = detour.last - __builtin_ctzll(rest), byte = bit / 8;
            if (byte % blocks != block || byte / blocks >= block_bytes)
                continue;
            const int own = byte / blocks * 8 + bit % 8;
            part.last = part.flips ? part.last : own;
            part.flips |= std::uint64_t(1) << (part.last - own);
        }
        if (part.flips)
            parts.push_back(part);
    }
    return parts;
}

} // namespace gr::uat::phy
