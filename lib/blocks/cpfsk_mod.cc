// SPDX-License-Identifier: GPL-3.0-or-later
#include "outlet.h"
#include "pdu.h"

#include "phy/fec/fec.h"
#include "phy/transmit/modulator.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/uat/cpfsk_mod.h>

namespace gr::uat
{
namespace
{

enum class Mode { continuous, free_running, bursts };

constexpr double margin_bits = 8.5; // from the outer bits' centres to the transmission interval's ends
constexpr double free_running_delay_s = 0.25;
constexpr double max_silence_s = 3600;
constexpr std::size_t max_waiting = 65536;
constexpr std::int64_t flush_samples = 64; // a USRP's filters stop at a burst's end, with its tail in them

Mode mode_named(const std::string& name)
{
    if (name == "continuous")
        return Mode::continuous;
    if (name == "free_running")
        return Mode::free_running;
    if (name == "bursts")
        return Mode::bursts;
    throw std::invalid_argument("the mode is continuous, free_running or bursts, not " + name);
}

struct Burst {
    phy::Bytes frame;
    std::optional<pmt::pmt_t> antenna;
    std::int64_t interval = 0;           ///< the transmission interval, in samples
    std::int64_t length = 0;             ///< the same, with any zeros that follow it
    double position = 0;                 ///< of the centre of the first sync bit within it
    std::optional<std::int64_t> time_ns; ///< of that centre
    double amplitude = 0;                ///< once it is under way
};

class ModulatorBlock final : public cpfsk_mod, public Queueing
{
public:
    ModulatorBlock(double sample_rate, Mode mode, double amplitude, std::int64_t start_ns,
                   const std::string& length_tag)
        : gr::block("cpfsk_mod", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::makev(1, 2, {sizeof(gr_complex), sizeof(char)})),
          d_sample_rate(sample_rate), d_margin(margin_bits * sample_rate / phy::bit_rate), d_mode(mode),
          d_length_tag(length_tag)
    {
        set_amplitude(amplitude);
        if (start_ns >= 0)
            d_origin_ns = start_ns;
        message_port_register_in(pdu::symbols().pdus);
        set_msg_handler(pdu::symbols().pdus, [this](const pmt::pmt_t& message) { handle(message); });
    }

    statistics_t statistics() const override
    {
        return {{"bursts", d_accepted.load()},
                {"malformed", d_malformed.count()},
                {"late", d_late.count()},
                {"refused", d_refused.count()}};
    }

    void set_amplitude(double amplitude) override
    {
        if (!(amplitude > 0 && amplitude <= 1))
            throw std::invalid_argument("the amplitude must be above 0 and at most 1");
        d_amplitude = amplitude;
    }
    double amplitude() const override { return d_amplitude; }

    std::size_t queued() const override { return d_queued; }

    int general_work(int wanted, gr_vector_int&, gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        const std::int64_t limit = finished() ? d_end : d_mode == Mode::free_running ? INT64_MAX : d_settled;
        const int count = int(std::min<std::int64_t>(wanted, limit - d_produced));
        if (count <= 0)
            return finished() ? WORK_DONE : 0;

        std::fill_n(static_cast<gr_complex*>(outputs[0]), count, 0);
        if (outputs.size() > 1)
            std::fill_n(static_cast<char*>(outputs[1]), count, 0);
        if (d_produced == 0 && d_mode == Mode::continuous && d_origin_ns)
            tag(0, pdu::symbols().tx_time, pdu::from_time(*d_origin_ns));
        for (auto entry = d_waiting.begin(); entry != d_waiting.end() && entry->first < d_produced + count;) {
            const std::int64_t first = entry->first - d_produced;
            render(entry->second, first, count, outputs);
            entry = first + entry->second.length <= count ? d_waiting.erase(entry) : std::next(entry);
        }
        d_queued = d_waiting.size();
        d_produced += count;
        return count;
    }

private:
    void handle(const pmt::pmt_t& message)
    {
        try {
            place(parse(message));
        } catch (const std::logic_error& error) {
            d_malformed.add(d_logger, std::string("dropped a malformed PDU: ") + error.what());
        }
    }

    Burst parse(const pmt::pmt_t& message) const
    {
        const pmt::pmt_t dict = pdu::metadata(message);
        Burst burst;
        burst.frame = pdu::bytes(message);
        burst.antenna = pdu::find(dict, pdu::symbols().antenna);
        if (const auto time = pdu::find(dict, pdu::symbols().tx_time))
            burst.time_ns = pdu::to_time(*time);
        if (!pdu::is_time_mark(dict, burst.frame)) {
            const int bits = phy::burst_bits(phy::kind_of_frame(burst.frame.size()));
            burst.interval = std::int64_t((bits - 1) * d_sample_rate / phy::bit_rate + 2 * d_margin) + 2;
            burst.length = burst.interval + (d_mode == Mode::bursts ? flush_samples : 0);
        }
        return burst;
    }

    void place(Burst burst)
    {
        if (d_waiting.size() >= max_waiting)
            d_refused.add(d_logger, "dropped a burst because too many are waiting");
        else if (!burst.time_ns)
            append(std::move(burst), d_margin);
        else if (d_mode == Mode::bursts)
            place_tagged(std::move(burst));
        else
            place_in_stream(std::move(burst));
    }

    /// The tag gives the time of a sample on a grid from the whole second. The waveform carries the rest.
    void place_tagged(Burst burst)
    {
        if (burst.frame.empty())
            return;
        const double in_second = samples_in(*burst.time_ns % pdu::second_ns);
        const double position = in_second - std::floor(in_second - d_margin);
        const std::int64_t first_ns = *burst.time_ns - ns_in(position);
        if (first_ns < d_busy_until_ns)
            return d_late.add(d_logger, "dropped a burst that starts before the previous one ends");
        d_busy_until_ns = first_ns + ns_in(double(burst.length));
        append(std::move(burst), position);
    }

    void place_in_stream(Burst burst)
    {
        const std::int64_t time_ns = *burst.time_ns;
        const auto is_late = [&] {
            const double centre = samples_in(time_ns - *d_origin_ns);
            return d_produced ? centre - d_margin < double(d_produced)
                              : centre < 0; // a first ramp may be cut
        };
        if (d_mode == Mode::continuous) {
            d_origin_ns = d_origin_ns.value_or(time_ns - time_ns % pdu::second_ns);
        } else if (burst.frame.empty()) {
            return;
        } else if (!d_origin_ns || is_late()) {
            if (d_origin_ns)
                d_late.add(d_logger, "delayed a burst that came too late");
            d_origin_ns = time_ns - ns_in(double(d_produced) + free_running_delay_s * d_sample_rate);
        }

        const double centre = samples_in(time_ns - *d_origin_ns);
        const auto first = std::int64_t(std::floor(centre - d_margin));
        if (double(first - std::max(d_end, d_produced)) > max_silence_s * d_sample_rate)
            return d_refused.add(d_logger, "dropped a PDU that is over an hour ahead of the stream");
        if (!burst.frame.empty() && is_late())
            return d_late.add(d_logger, "dropped a burst whose time has passed");
        d_settled = std::max(d_settled, first);
        if (burst.frame.empty())
            d_end = std::max<std::int64_t>(d_end, std::llround(centre));
        else
            insert(std::move(burst), first, centre - double(first));
    }

    void append(Burst burst, double position)
    {
        insert(std::move(burst), std::max(d_end, d_produced), position);
        d_settled = d_end;
    }

    void insert(Burst burst, std::int64_t first, double position)
    {
        burst.position = position;
        d_end = std::max(d_end, first + burst.length);
        d_waiting.emplace(first, std::move(burst));
        d_queued = d_waiting.size();
        ++d_accepted;
    }

    /// `first` counts from the start of the outputs, and is negative for a burst that is under way.
    void render(Burst& burst, std::int64_t first, int count, const gr_vector_void_star& outputs)
    {
        const phy::Sync sync = phy::sync_of(phy::kind_of_frame(burst.frame.size()));
        if (burst.amplitude == 0)
            burst.amplitude = d_amplitude;
        d_modulator.add_burst(static_cast<gr_complex*>(outputs[0]), count, sync, burst.frame,
                              {d_sample_rate, double(first) + burst.position, burst.amplitude});
        const std::int64_t from = std::max<std::int64_t>(first, 0), end = first + burst.length;
        const std::int64_t suppressed = std::min<std::int64_t>(first + burst.interval, count) - from;
        if (outputs.size() > 1 && suppressed > 0)
            std::fill_n(static_cast<char*>(outputs[1]) + from, suppressed, 1);

        if (first >= 0 || d_produced == 0)
            tag_start(burst, from);
        if (end <= count && d_mode == Mode::bursts && d_length_tag.empty())
            tag(end - 1, pmt::intern("tx_eob"), pmt::PMT_T);
    }

    void tag_start(const Burst& burst, std::int64_t first)
    {
        if (burst.antenna)
            tag(first, pdu::symbols().antenna, *burst.antenna);
        if (d_mode != Mode::bursts)
            return;
        if (d_length_tag.empty())
            tag(first, pmt::intern("tx_sob"), pmt::PMT_T);
        else
            tag(first, pmt::intern(d_length_tag), pmt::from_long(long(burst.length)));
        if (burst.time_ns)
            tag(first, pdu::symbols().tx_time, pdu::from_time(*burst.time_ns - ns_in(burst.position)));
    }

    void tag(std::int64_t item, const pmt::pmt_t& key, const pmt::pmt_t& value)
    {
        add_item_tag(0, nitems_written(0) + item, key, value, alias_pmt());
    }

    double samples_in(std::int64_t ns) const { return double(ns) * d_sample_rate / 1e9; }
    std::int64_t ns_in(double samples) const { return std::llround(samples * 1e9 / d_sample_rate); }

    const double d_sample_rate;
    const double d_margin; ///< in samples
    const Mode d_mode;
    const std::string d_length_tag;
    const phy::Modulator d_modulator;

    std::optional<std::int64_t> d_origin_ns; ///< the time of a stream's sample 0
    std::int64_t d_busy_until_ns = 0;
    std::multimap<std::int64_t, Burst> d_waiting; ///< by first sample
    std::int64_t d_produced = 0;
    std::int64_t d_settled = 0; ///< no PDU still to come can change the samples before this
    std::int64_t d_end = 0;     ///< where the stream would end if no more came

    std::atomic<double> d_amplitude{1};
    std::atomic<std::size_t> d_queued{0};
    std::atomic<std::uint64_t> d_accepted{0};
    Drops d_malformed;
    Drops d_late;
    Drops d_refused;
};

} // namespace

cpfsk_mod::sptr cpfsk_mod::make(double sample_rate, const std::string& mode, double amplitude,
                                std::int64_t start_ns, const std::string& length_tag)
{
    if (!(sample_rate >= phy::min_sample_rate && sample_rate <= phy::max_sample_rate))
        throw std::invalid_argument("the sample rate must be from 2 to 20 MS/s");
    return gnuradio::make_block_sptr<ModulatorBlock>(sample_rate, mode_named(mode), amplitude, start_ns,
                                                     length_tag);
}

} // namespace gr::uat
