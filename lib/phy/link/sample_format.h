// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::uat::phy
{

/// Interleaved I and Q in host byte order. Full scale is as in dump978:
/// (x - 127.5) / 128, x / 128, x / 32768 and x.
enum class SampleFormat { cu8, cs8, cs16, cf32 };

constexpr int bytes_per_sample(SampleFormat format)
{
    return format == SampleFormat::cf32 ? 8 : format == SampleFormat::cs16 ? 4 : 2;
}

} // namespace gr::uat::phy
