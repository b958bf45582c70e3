// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

#include <cstdint>
#include <map>
#include <string>
#include <variant>

#ifdef gnuradio_uat_EXPORTS
#define UAT_API __GR_ATTR_EXPORT
#else
#define UAT_API __GR_ATTR_IMPORT
#endif

namespace gr::uat
{

/// What a block's statistics() gives: counts and measurements by name. Any thread may ask at any time.
using statistics_t = std::map<std::string, std::variant<std::uint64_t, double>>;

} // namespace gr::uat
