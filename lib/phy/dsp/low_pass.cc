// SPDX-License-Identifier: GPL-3.0-or-later
#include "low_pass.h"

#include "phy/link/link.h"

#include <algorithm>
#include <cmath>

namespace gr::uat::phy
{

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-9; k++)
        sum += term *= x * x / (4 * k * k);
    return sum;
}

double low_pass_tap(double offset, double cutoff_cycles, double half_length, double kaiser_beta)
{
    const double reach = offset / half_length, angle = 2 * pi * cutoff_cycles * offset;
    const double window = bessel_i0(kaiser_beta * std::sqrt(std::max(0.0, 1 - reach * reach)));
    return 2 * cutoff_cycles * (angle == 0 ? 1 : std::sin(angle) / angle) * window / bessel_i0(kaiser_beta);
}

} // namespace gr::uat::phy
