// SPDX-License-Identifier: GPL-3.0-or-later
// The Eb/N0 for 90 % of long messages on one antenna, and on two with equal signals and independent noise.
#include "../../tests/phy/air.h"

#include <cstdio>

using namespace air;

static double share_received(int antennas, double ebn0_db)
{
    Scene first(1), second(1, first.rate, 2);
    first.send_train(Kind::long_, ebn0_db);
    for (Sent burst : first.sent) {
        burst.emission.phase = second.uniform(-pi, pi);
        second.send(burst);
    }
    first.add_noise(), second.add_noise();
    Receiver receiver({first.rate, SampleFormat::cf32, 0, antennas});
    return double(receive(receiver, first, 50000, &second).size()) / first.sent.size();
}

int main()
{
    for (const int antennas : {1, 2}) {
        double low = -3, high = 7;
        while (high - low > 0.05) {
            const double middle = (low + high) / 2;
            (share_received(antennas, middle) >= 0.9 ? high : low) = middle;
        }
        std::printf("%d: %.1f dB\n", antennas, high);
    }
}
