// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

#ifdef gnuradio_uat_EXPORTS
#define UAT_API __GR_ATTR_EXPORT
#else
#define UAT_API __GR_ATTR_IMPORT
#endif

namespace gr::uat
{

/// What a block's statistics() gives: counts and measurements by name. Any thread may ask at any time.
using statistics_t = std::map<std::string, std::variant<std::uint64_t, double>>;

/// What noise_spectrum() gives: 64 bands of equal width, or nothing before the first measurement.
/// - offset_hz: each band's centre, from 978 MHz
/// - heard_dbfs: all that is on the air between bursts
/// - left_dbfs: what the receiver cannot remove of that
/// A band's level is the power that white noise of its density would have, as in noise_dbfs.
using spectrum_t = std::map<std::string, std::vector<double>>;

} // namespace gr::uat
