// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/names.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/uat/iq_source.h>

#include <boost/thread/thread.hpp>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstring>
#include <mutex>

namespace gr::uat
{
namespace
{

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Waking threads costs more than the samples do, so they are moved in large pieces.
constexpr int buffer_items = 1 << 19;
constexpr int pipe_bytes = 1 << 20;
constexpr Seconds gathering{0.034};
constexpr int poll_ms = 50;

/// Gives way to top_block::stop().
void sleep_for(Seconds time)
{
    if (time.count() > 0)
        boost::this_thread::sleep(boost::posix_time::microseconds(std::int64_t(time.count() * 1e6)));
}

std::string explain(const std::string& name, int error) { return name + ": " + std::strerror(error); }

/// An open descriptor, and its name for messages.
class Input
{
public:
    Input(int descriptor, const std::string& name) : descriptor(descriptor), name(name) {}
    Input(const Input&) = delete;
    ~Input() { close(descriptor); }

    const int descriptor;
    const std::string name;
};

std::unique_ptr<Input> checked_input(int descriptor, const std::string& name, std::int64_t offset)
{
    if (descriptor < 0)
        throw std::runtime_error(explain(name, errno));
    auto input = std::make_unique<Input>(descriptor, name);
    struct stat status;
    if (fstat(descriptor, &status) != 0 || (offset > 0 && lseek(descriptor, offset, SEEK_SET) < 0))
        throw std::runtime_error(explain(name, errno));
    if (S_ISDIR(status.st_mode))
        throw std::runtime_error(explain(name, EISDIR));
    if (S_ISREG(status.st_mode) && status.st_size <= offset)
        throw std::runtime_error(name +
                                 (status.st_size ? ": no samples follow the header" : ": the file is empty"));
    return input;
}

/// Makes a pipe large, if allowed, and gives its size. Gives 0 for anything else.
int enlarge_pipe([[maybe_unused]] int descriptor)
{
#ifdef F_SETPIPE_SZ
    if (fcntl(descriptor, F_GETPIPE_SZ) < pipe_bytes)
        fcntl(descriptor, F_SETPIPE_SZ, pipe_bytes);
    return std::max(fcntl(descriptor, F_GETPIPE_SZ), 0);
#else
    return 0;
#endif
}

class IqSourceBlock final : public iq_source
{
public:
    IqSourceBlock(std::unique_ptr<Input> input, int item_bytes, std::int64_t length, double throttle_rate,
                  int channels)
        : gr::block("iq_source", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(channels, channels, item_bytes)),
          d_input(std::move(input)), d_item_bytes(item_bytes), d_frame_bytes(item_bytes * channels),
          d_pipe_bytes(enlarge_pipe(d_input->descriptor)), d_unread(length < 0 ? UINT64_MAX : length)
    {
        set_throttle_rate(throttle_rate);
        // The setter for all ports would say so in the log.
        d_min_output_buffer.assign(channels, buffer_items);
    }

    statistics_t statistics() const override
    {
        return {{"samples", d_samples.load()}, {"leftover_bytes", d_leftover.load()}};
    }

    void set_throttle_rate(double rate) override
    {
        if (!(rate == 0 || rate >= 1))
            throw std::invalid_argument("the throttle's rate is 0 for none, or at least 1");
        d_throttle_rate = rate;
    }
    double throttle_rate() const override { return d_throttle_rate; }

    std::string error() const override { return d_error ? explain(d_input->name, d_error) : ""; }

    void unread(const std::string& bytes) override { d_given_back.insert(d_given_again, bytes); }

    std::string take_copy(std::size_t next_bytes) override
    {
        const std::lock_guard guard(d_copy_mutex);
        d_copy_limit = next_bytes - next_bytes % d_frame_bytes;
        return std::exchange(d_copy, {});
    }

    bool start() override
    {
        d_due = d_last_read = Clock::now();
        return true;
    }

    int general_work(int wanted, gr_vector_int&, gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        const double rate = d_throttle_rate;
        if (rate != std::exchange(d_last_rate, rate))
            d_due = Clock::now(); // or it would rush to make up for the time at another rate
        if (rate > 0)
            wanted = int(std::clamp(rate * gathering.count(), 1.0, double(wanted)));
        const bool interleaved = outputs.size() > 1;
        if (interleaved)
            d_interleaved.resize(wanted * d_frame_bytes);
        char* const frames = interleaved ? d_interleaved.data() : static_cast<char*>(outputs[0]);
        const int count = read_frames(frames, wanted);
        if (count == 0)
            return WORK_DONE;
        extend_copy(frames, count * d_frame_bytes);
        if (interleaved)
            separate(count, outputs);
        if (rate > 0) {
            d_due += std::chrono::duration_cast<Clock::duration>(Seconds(count / rate));
            sleep_for(d_due - Clock::now());
        }
        d_samples += count;
        return count;
    }

private:
    /// Waits for at least one sample of every channel. Gives 0 only at the end.
    int read_frames(char* destination, int wanted)
    {
        std::size_t size = d_partial.copy(destination, d_partial.size());
        while (size < d_frame_bytes) {
            const std::size_t got = read_bytes(destination + size, wanted * d_frame_bytes - size);
            if (got == 0) {
                d_leftover = size;
                return 0;
            }
            size += got;
            d_partial.assign(destination + size - size % d_frame_bytes, size % d_frame_bytes);
        }
        return int(size / d_frame_bytes);
    }

    std::size_t read_bytes(char* destination, std::size_t wanted)
    {
        if (const std::size_t got = d_given_back.copy(destination, wanted, d_given_again)) {
            d_given_again += got;
            return got;
        }
        std::string().swap(d_given_back);
        d_given_again = 0;
        sleep_for(d_last_read + d_gathering - Clock::now());
        while (d_unread > 0 && !detail()->output(0)->done()) {
            boost::this_thread::interruption_point();
            pollfd readable{d_input->descriptor, POLLIN, 0};
            if (poll(&readable, 1, poll_ms) <= 0)
                continue;
            const ssize_t got =
                read(d_input->descriptor, destination, std::min<std::uint64_t>(wanted, d_unread));
            if (got > 0) {
                d_unread -= got;
                plan_next_read(got, wanted);
                return got;
            }
            if (got == 0 || (errno != EINTR && errno != EAGAIN)) {
                d_error = got ? errno : 0;
                break;
            }
        }
        return 0;
    }

    /// Lets a pipe's small writes gather, but not for so long that it would fill and hold up the writer.
    void plan_next_read(std::size_t got, std::size_t wanted)
    {
        const Clock::time_point now = Clock::now();
        const Seconds quarter_full = Seconds(now - d_last_read) * (d_pipe_bytes / 4.0 / double(got));
        d_gathering = got < wanted ? std::min(gathering, quarter_full) : Seconds(0);
        d_last_read = now;
    }

    void extend_copy(const char* frames, std::size_t size)
    {
        const std::lock_guard guard(d_copy_mutex);
        if (d_copy.size() < d_copy_limit) {
            d_copy.reserve(d_copy_limit);
            d_copy.append(frames, std::min(size, d_copy_limit - d_copy.size()));
        }
    }

    void separate(int count, const gr_vector_void_star& outputs) const
    {
        for (std::size_t channel = 0; channel < outputs.size(); ++channel)
            for (int i = 0; i < count; ++i)
                std::memcpy(static_cast<char*>(outputs[channel]) + i * d_item_bytes,
                            &d_interleaved[i * d_frame_bytes + channel * d_item_bytes], d_item_bytes);
    }

    const std::unique_ptr<Input> d_input;
    const std::size_t d_item_bytes;
    const std::size_t d_frame_bytes; ///< one sample of each channel
    const int d_pipe_bytes;

    std::uint64_t d_unread;
    std::string d_given_back;
    std::size_t d_given_again = 0; ///< how much of it has been passed on
    std::string d_partial;
    std::vector<char> d_interleaved;
    double d_last_rate = 0;
    Clock::time_point d_due;
    Clock::time_point d_last_read;
    Seconds d_gathering{0};

    std::mutex d_copy_mutex;
    std::string d_copy;
    std::size_t d_copy_limit = 0;

    std::atomic<double> d_throttle_rate{0};
    std::atomic<std::uint64_t> d_samples{0};
    std::atomic<std::uint64_t> d_leftover{0};
    std::atomic<int> d_error{0};
};

iq_source::sptr make_source(std::unique_ptr<Input> input, const std::string& format, std::int64_t offset,
                            std::int64_t length, double throttle_rate, int channels)
{
    if (offset < 0 || length < -1)
        throw std::invalid_argument("the offset must not be negative, nor the length below -1");
    if (channels != 1 && channels != 2)
        throw std::invalid_argument("an IQ source has 1 or 2 channels");
    return gnuradio::make_block_sptr<IqSourceBlock>(
        std::move(input), phy::bytes_per_sample(phy::format_named(format)), length, throttle_rate, channels);
}

} // namespace

iq_source::sptr iq_source::make(const std::string& path, const std::string& format, std::int64_t offset,
                                std::int64_t length, double throttle_rate, int channels)
{
    // Without O_NONBLOCK, opening a named pipe would wait for its writer.
    const int descriptor = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    return make_source(checked_input(descriptor, path, offset), format, offset, length, throttle_rate,
                       channels);
}

iq_source::sptr iq_source::make(int descriptor, const std::string& format, std::int64_t offset,
                                std::int64_t length, double throttle_rate, int channels)
{
    const std::string name = descriptor == 0 ? "standard input" : "descriptor " + std::to_string(descriptor);
    return make_source(checked_input(fcntl(descriptor, F_DUPFD_CLOEXEC, 3), name, offset), format, offset,
                       length, throttle_rate, channels);
}

} // namespace gr::uat
