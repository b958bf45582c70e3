// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

namespace gr::uat::phy
{

/// remove_pulse() may read and change this many samples on either side of its cell.
constexpr int pulse_reach = 96;

/// The power that surrounds the cell, if the cell stands out from it as a pulse would. Otherwise zero.
/// `power` points at the cell's power, among those of its neighbours.
float pulse_background(const float* power);

/// Takes a short pulse, such as a DME's, out of the cell that starts at x, and keeps as much as it can of
/// what lies under it. Returns whether there was one.
bool remove_pulse(View x, float background);

} // namespace gr::uat::phy
