// SPDX-License-Identifier: GPL-3.0-or-later
// Senders whose messages resemble their last, and who now and then break the habit.
#pragma once

#include "air.h"

namespace air
{

/// What a sender does that its last message did not foretell.
enum class News { none, turn, squawk, twin, small_frame };

class Regular
{
public:
    Regular(Scene& scene, Kind kind) : d_kind(kind), d_payload(scene.draft(kind, 0, 0).payload)
    {
        if (kind == Kind::uplink)
            std::fill(d_payload.begin() + header_bytes, d_payload.end(), 0);
    }

    /// Its next burst.
    Sent next(Scene& scene, double seconds, double ebn0_db, News news = News::none)
    {
        const auto scramble = [&](Bytes& payload, int first, int bytes) {
            std::generate_n(payload.begin() + first, bytes, [&] { return std::uint8_t(scene.random()); });
        };
        if (d_kind == Kind::uplink)
            d_payload[slot_byte] ^= scene.random() % 32;
        else
            for (const int byte : low_position_bytes)
                scramble(d_payload, byte, 1);
        if (news == News::turn)
            scramble(d_payload, velocity_byte, 3);
        if (news == News::squawk)
            d_payload[squawk_byte] ^= 1 << scene.random() % 8;

        Sent burst = scene.draft(d_kind, seconds, ebn0_db);
        burst.payload = d_payload;
        if (news == News::twin) // another aircraft, in formation
            burst.payload[1 + scene.random() % 3] ^= 1 << scene.random() % 8;
        if (news == News::small_frame) {
            const int bytes = 1 + scene.random() % 4;
            burst.payload[header_bytes] = bytes >> 1, burst.payload[header_bytes + 1] = bytes << 7;
            scramble(burst.payload, header_bytes + 2, bytes);
        }
        return burst;
    }

    /// The news that this kind of sender can have.
    std::vector<News> news() const
    {
        return d_kind == Kind::uplink  ? std::vector{News::small_frame}
               : d_kind == Kind::basic ? std::vector{News::turn, News::twin}
                                       : std::vector{News::turn, News::twin, News::squawk};
    }

private:
    static constexpr int header_bytes = 8, slot_byte = 6;
    static constexpr int low_position_bytes[] = {6, 9}, velocity_byte = 13, squawk_byte = 19;

    Kind d_kind;
    Bytes d_payload;
};

struct Tally {
    std::size_t sent = 0, right = 0, deep = 0, wrong = 0;

    /// Messages repeat, so each must be the one that was sent at its time. Bursts before the `first` are not
    /// counted, unless they come out wrong.
    void count(const Scene& scene, const std::vector<Reception>& receptions, std::size_t first = 0)
    {
        constexpr double tolerance = 8; // samples
        sent += scene.sent.size() - first;
        std::size_t next = 0;
        for (const auto& [message, measurement, antenna] : receptions) {
            while (next < scene.sent.size() &&
                   scene.sent[next].emission.position < measurement.position - tolerance)
                next++;
            if (next == scene.sent.size() || scene.sent[next].payload != message.payload ||
                scene.sent[next].emission.position > measurement.position + tolerance)
                wrong++;
            else if (next++ >= first)
                right++, deep += message.deep;
        }
    }

    double share() const { return double(right) / sent; }
};

inline std::vector<Reception> receive_deeply(const Scene& scene, std::size_t piece = 50000)
{
    Receiver receiver({scene.rate});
    receiver.set_deep(true);
    return receive(receiver, scene, piece);
}

/// Fills a scene with the bursts of a few regulars: three strong ones from each, and then weak ones, for
/// which choose(regular) gives the news. Returns how many were strong.
template <typename Choose>
std::size_t send_regulars(Scene& scene, Kind kind, double ebn0_db, Choose choose)
{
    constexpr double strong_db = 12, quiet_s = 0.02;
    std::vector<Regular> regulars;
    while (regulars.size() < (kind == Kind::uplink ? 1 : 5))
        regulars.emplace_back(scene, kind);
    const std::size_t strong = 3 * regulars.size();
    const double spacing = 1.3 * burst_bits(kind) / bit_rate + 150e-6;
    for (double t = quiet_s; (t + spacing) * scene.rate < scene.samples.size(); t += spacing) {
        Regular& regular = regulars[scene.sent.size() % regulars.size()];
        scene.send(scene.sent.size() < strong ? regular.next(scene, t, strong_db)
                                              : regular.next(scene, t, ebn0_db, choose(regular)));
    }
    return strong;
}

} // namespace air
