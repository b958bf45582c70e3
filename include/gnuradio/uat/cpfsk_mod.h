// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uat/api.h>

namespace gr::uat
{

/// Sends frames as bursts: ramp, sync word and frame in continuous-phase FSK (DO-282B 2.2.2).
///
/// Input `pdus`: frames of 30, 48 or 552 bytes as uplink_interleaver gives them, in time order. The key
/// tx_time places the centre of the first sync bit, to a fraction of a sample. Without it a burst follows the
/// one before at once. The key antenna, if there is one, becomes a tag on the burst's first sample.
///
/// Output 0: complex samples. Output 1, optional: the suppression signal of DO-282B 2.2.12, as bytes. It is
/// 1 throughout each transmission interval, from 8 bits before the sync word to 8 bits after the frame.
///
/// Modes:
/// - `continuous` is for files and simulations. Silence fills the gaps, and overlapping bursts add. The
///   stream begins at `start_ns`, or else at the whole second of the first PDU, and its first sample has a
///   tx_time tag. It advances as far as the start of the latest burst, since no later PDU can change that
///   much. An empty PDU with a tx_time advances it without a burst.
/// - `free_running` is for a radio that cannot time bursts. Silence flows whenever there is nothing to send,
///   so the radio sets the pace. The first burst goes out 0.25 s after it came, and the others keep their
///   distance from it. One that comes too late for that is counted, and starts the reckoning afresh.
/// - `bursts` is for a UHD sink. Only the transmission intervals come out, each followed by 64 zeros that
///   push it through the radio's filters. tx_time and tx_sob are on the first sample, and tx_eob on the last.
///
/// The stream ends after the last burst once the block upstream is done.
///
/// Statistics: bursts (accepted), malformed, late (its place had passed or, in bursts, was taken), refused
/// (over an hour ahead of the stream, or 65,536 were waiting).
class UAT_API cpfsk_mod : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cpfsk_mod>;

    /// \param sample_rate from 2e6 to 20e6; from 8e6 on, the spectrum mask is met with 3 dB to spare
    /// \param mode        continuous, free_running or bursts
    /// \param amplitude   of a burst, above 0 and at most 1
    /// \param start_ns    the time of a stream's first sample, or -1 to let the first PDU decide
    /// \param length_tag  for bursts, the name of a length tag to use in place of tx_sob and tx_eob
    /// \throws std::invalid_argument naming the valid range
    static sptr make(double sample_rate = 2083334, const std::string& mode = "continuous",
                     double amplitude = 0.7, std::int64_t start_ns = -1, const std::string& length_tag = "");

    /// From the next burst that begins. Any thread may call it at any time. It throws as make() does.
    virtual void set_amplitude(double amplitude) = 0;
    virtual double amplitude() const = 0;

    virtual statistics_t statistics() const = 0;
};

} // namespace gr::uat
