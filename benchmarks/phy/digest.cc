// SPDX-License-Identifier: GPL-3.0-or-later
// Prints all that the receiver makes of a crowded and of a weak scene, for comparing processors.
#include "../../tests/phy/air.h"

#include "phy/kernels/kernels.h"

#include <cstdio>

using namespace air;

int main()
{
    std::fprintf(stderr, "kernels: %s\n", kernels().name);
    Scene crowded(0.5, 2.4e6), weak(0.5);
    for (int i = 0; i < 1000; i++) {
        const double seconds = crowded.uniform(0, 0.5); // compilers differ in the order of arguments
        crowded.send(crowded.draft(i % 100 ? Kind::long_ : Kind::uplink, seconds, crowded.uniform(2, 35)));
    }
    crowded.add_carrier(700e3, 25);
    weak.send_train(Kind::long_, 2);

    for (Scene* scene : {&crowded, &weak}) {
        scene->add_noise();
        Receiver receiver({scene->rate});
        receiver.set_deep(scene == &weak);
        for (const Reception& reception : receive(receiver, *scene)) {
            for (const unsigned byte : reception.message.payload)
                std::printf("%02x", byte);
            std::printf(" %d %.4f\n", reception.message.corrected, reception.measurement.position);
        }
    }
}
