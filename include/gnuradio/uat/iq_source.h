// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Reads IQ samples from a file or a pipe, without converting them.
///
/// Outputs: one stream for each channel. An item is one sample of `format`, so 2, 4 or 8 bytes.
///
/// Unlike the stock sources, it passes on a pipe's samples within 34 ms and can be stopped while the pipe is
/// idle. A sample split between two reads is mended. The end of the input or a read error ends the stream.
///
/// Statistics: samples, leftover_bytes (of an incomplete sample at the end).
class UAT_API iq_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<iq_source>;

    /// \param path          a file, a named pipe or a device
    /// \param format        CU8, CS8, CS16H or CF32H, in any letter case
    /// \param offset        bytes before the first sample, such as a WAV header
    /// \param length        bytes of samples, or -1 for all that follow
    /// \param throttle_rate samples a second to give at most, or 0 for no limit
    /// \param channels      1, or 2 whose samples alternate
    /// \throws std::invalid_argument for an argument out of range
    /// \throws std::runtime_error if the input is missing, unreadable, a directory or an empty file
    static sptr make(const std::string& path, const std::string& format = "CF32H", std::int64_t offset = 0,
                     std::int64_t length = -1, double throttle_rate = 0, int channels = 1);

    /// The same for an open descriptor, which is duplicated. With no offset, it is read from where it stands.
    static sptr make(int descriptor, const std::string& format = "CF32H", std::int64_t offset = 0,
                     std::int64_t length = -1, double throttle_rate = 0, int channels = 1);

    /// Any thread may call it at any time. It throws as make() does.
    virtual void set_throttle_rate(double throttle_rate) = 0;
    virtual double throttle_rate() const = 0;

    virtual statistics_t statistics() const = 0;

    /// Why reading ended early, or an empty string.
    virtual std::string error() const = 0;

    /// Gives back bytes that were read from a pipe to see what it carries. Call it before the graph starts.
    virtual void unread(const std::string& bytes) = 0;

    /// Gives the copy that the last call asked for, as far as it has come, and begins to copy the next
    /// `next_bytes` of input, in whole samples. Any thread may call it at any time.
    virtual std::string take_copy(std::size_t next_bytes) = 0;
};

} // namespace gr::uat
