// SPDX-License-Identifier: GPL-3.0-or-later
// The names by which users know formats and counters.
#pragma once

#include "phy/dsp/samples.h"
#include "phy/link/reception.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <stdexcept>
#include <string>
#include <variant>

namespace gr::uat::phy
{

/// In any letter case. Throws std::invalid_argument for an unknown name.
inline SampleFormat format_named(const std::string& name)
{
    std::string upper = name;
    std::transform(name.begin(), name.end(), upper.begin(), [](unsigned char c) { return std::toupper(c); });
    if (upper == "CU8")
        return SampleFormat::cu8;
    if (upper == "CS8")
        return SampleFormat::cs8;
    if (upper == "CS16H")
        return SampleFormat::cs16;
    if (upper == "CF32H")
        return SampleFormat::cf32;
    throw std::invalid_argument("the sample format is CU8, CS8, CS16H or CF32H, not " + name);
}

inline std::map<std::string, std::variant<std::uint64_t, double>> by_name(const Statistics& s)
{
    return {
        {"samples", s.samples},
        {"invalid_samples", s.invalid_samples},
        {"clipped_samples", s.clipped_samples},
        {"adsb_triggers", s.adsb_triggers},
        {"uplink_triggers", s.uplink_triggers},
        {"adsb_attempts", s.adsb_attempts},
        {"uplink_attempts", s.uplink_attempts},
        {"basic_messages", s.basic_messages},
        {"long_messages", s.long_messages},
        {"uplink_messages", s.uplink_messages},
        {"deep_messages", s.deep_messages},
        {"pulses_removed", s.pulses_removed},
        {"shed_deep", s.shed_deep},
        {"shed_retries", s.shed_retries},
        {"shed_cancellations", s.shed_cancellations},
        {"shed_triggers", s.shed_triggers},
        {"carriers", std::uint64_t(s.carriers)},
        {"noise_dbfs", s.noise_dbfs},
        {"pulse_share", s.interference.pulse_share},
        {"excised_share", s.interference.excised_share},
        {"interference_loss_db", s.interference.loss_db},
    };
}

/// Empty until something has been measured.
inline std::map<std::string, std::vector<double>> by_name(const Interference& interference)
{
    std::map<std::string, std::vector<double>> spectrum;
    const std::size_t bands = interference.known ? interference.heard.size() : 0;
    for (std::size_t b = 0; b < bands; b++) {
        spectrum["offset_hz"].push_back(((b + 0.5) / bands - 0.5) * working_rate);
        spectrum["heard_dbfs"].push_back(decibels(interference.heard[b]));
        spectrum["left_dbfs"].push_back(decibels(interference.left[b]));
    }
    return spectrum;
}

} // namespace gr::uat::phy
