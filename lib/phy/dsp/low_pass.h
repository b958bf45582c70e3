// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::uat::phy
{

/// A low-pass filter's tap at `offset` samples from its centre: a sinc in a Kaiser window.
double low_pass_tap(double offset, double cutoff_cycles, double half_length, double kaiser_beta);

} // namespace gr::uat::phy
