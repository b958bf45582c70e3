// SPDX-License-Identifier: GPL-3.0-or-later
// Searching costs more than all else, so sync words are sought only where a burst could be.
#pragma once

#include "phy/interference/antenna.h"

namespace gr::uat::phy
{

/// The gate reads this many samples past the positions that it judges.
constexpr int gate_reach = Spectrum::bins + Pulses::reach;

/// Appends the spans in which a burst could begin, judging by the power that follows. With several
/// antennas, a weaker one is worth the search. Being `strict` takes longer, and keeps more real noise out.
void gate_by_power(Antenna& antenna, Span span, int antennas, bool strict, bool faint,
                   std::vector<Span>& open);

/// Whether interference so outweighs the noise that a burst makes no difference to the power.
bool is_swamped(const Antenna& antenna);

/// Whether the noise alone is so near full scale that a burst cannot add much to it.
bool is_saturated(const Antenna& antenna);

/// As gate_by_power(), for an antenna that is swamped. It takes a Fourier transform of all the samples.
void gate_by_spectrum(Antenna& antenna, Span span, std::vector<Span>& open);

/// Sorts the spans, and joins those that touch or nearly do.
void join(std::vector<Span>& spans);

} // namespace gr::uat::phy
