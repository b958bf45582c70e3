// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/model/replica.h"

namespace gr::uat::phy
{

/// Takes a burst out of the samples that its replica was fitted to, with its echoes and its power ramps.
/// Returns whether so much was left above `noise` that echoes had to be fitted.
bool subtract(Replica& replica, View x, float noise);

} // namespace gr::uat::phy
