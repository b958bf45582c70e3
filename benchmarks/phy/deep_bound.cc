// SPDX-License-Identifier: GPL-3.0-or-later
// Counts the errors that deep decoding's proof lets through a weak code: deep_bound BURSTS [BACKGROUND.cu8
// DB]...
#include "../../tests/phy/background.h"
#include "../../tests/phy/weak_code.h"

#include <cstdio>

using namespace air;

namespace
{

/// There the samples leave about as many bits in doubt as the code has for parity, so errors are most
/// frequent.
constexpr double white_ebn0_db = -3;

template <typename AddNoise>
bool report(const char* name, int bursts, double ebn0_db, AddNoise add_noise)
{
    constexpr int per_scene = 500;
    WeakCode code;
    while (code.bursts < bursts)
        code.send(per_scene, ebn0_db, add_noise);
    std::printf("%s at %.1f dB, %d bursts\n  threshold     bound predicted  if random     wrong\n", name,
                ebn0_db, code.bursts);
    bool holds = true;
    for (int m = 0; m < WeakCode::thresholds; m += 2) {
        std::printf("%11d %9.0f %9.1f %10.0f %9.0f\n", m, code.bound(m), code.predicted[m],
                    code.wrong_if_random[m], code.wrong[m]);
        holds &=
            std::max(code.wrong[m], code.wrong_if_random[m]) <= code.bound(m) + 3 * std::sqrt(code.bound(m));
    }
    return holds;
}

} // namespace

int main(int argc, char** argv)
try {
    const int bursts = argc % 2 ? 0 : std::atoi(argv[1]);
    if (bursts <= 0)
        throw std::invalid_argument("usage: deep_bound BURSTS [BACKGROUND.cu8 DB]...");
    bool holds = report("white noise", bursts, white_ebn0_db, [](Scene& scene) { scene.add_noise(); });
    for (int i = 2; i < argc; i += 2) {
        const Background background(argv[i]);
        holds &=
            report(argv[i], bursts, std::atof(argv[i + 1]), [&](Scene& scene) { background.add_to(scene); });
    }
    return !holds;
} catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
