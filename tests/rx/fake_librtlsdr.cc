// SPDX-License-Identifier: GPL-3.0-or-later
// Takes the place of librtlsdr, through LD_PRELOAD, so that the real drivers run with no dongle. Its dongles
// have R820T tuners, fail with the real library's codes, and print to standard error when it does.
//
// DONGLES         Their serials, such as 00001090/busy,00000978,00000001/denied,00000002/gone. By default
//                 there is one, 00000978.
// DONGLE_SAMPLES  A CU8 file, which is played over and over in real time. If it is a directory, it holds a
//                 file for each gain, named by its tenths of a decibel.
// DONGLE_LOG      A file in which "streaming INDEX" and "gain TENTHS" are noted as they happen.
// DONGLE_OVERRUN  The second at which samples are held back, and then come faster than a driver takes them.

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

namespace
{

constexpr int gains[] = {0,   9,   14,  27,  37,  77,  87,  125, 144, 157, 166, 197, 207, 229, 254,
                         280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496}; // in 0.1 dB
constexpr int r820t = 5;
constexpr int no_access = -3, no_device = -4, not_found = -5, busy = -6; // libusb's errors
constexpr double overrun_s = 1.5;

struct Dongle {
    std::uint32_t index = 0;
    std::string serial, fault;
    std::uint32_t rate = 2048000, frequency = 0;
    int ppm = 0;
    std::atomic<int> gain{0};
    std::atomic<bool> claimed{false}, streaming{false};

    /// Even its strings are read through its file in /dev/bus/usb.
    int file_error() const { return fault == "denied" ? no_access : fault == "gone" ? no_device : 0; }
};

std::string setting(const char* name, const char* otherwise)
{
    const char* value = std::getenv(name);
    return value ? value : otherwise;
}

std::deque<Dongle>& dongles()
{
    static auto* const all = [] { // never destroyed, for drivers close their dongles as the process ends
        auto* made = new std::deque<Dongle>;
        std::istringstream list(setting("DONGLES", "00000978"));
        for (std::string entry; std::getline(list, entry, ',');) {
            Dongle& dongle = made->emplace_back();
            dongle.index = made->size() - 1;
            std::istringstream parts(entry);
            std::getline(std::getline(parts, dongle.serial, '/'), dongle.fault);
        }
        return made;
    }();
    return *all;
}

void note(const char* event, int value)
{
    std::ofstream(setting("DONGLE_LOG", "/dev/null"), std::ios::app) << event << ' ' << value << '\n';
}

/// The samples at a dongle's gain. A change of gain keeps the place in them.
class Player
{
public:
    bool fill(std::vector<char>& buffer, int gain)
    {
        if (!d_file.is_open() || (d_follows_gain && gain != d_gain)) {
            const std::streampos place = d_file.is_open() ? d_file.tellg() : std::streampos(0);
            d_file = std::ifstream(d_follows_gain ? d_path / std::to_string(gain) : d_path, std::ios::binary);
            d_gain = gain;
            if (d_file.peek() == EOF)
                return false;
            d_file.seekg(place);
        }
        for (std::size_t filled = 0; filled < buffer.size(); filled += d_file.gcount())
            if (!d_file.read(&buffer[filled], buffer.size() - filled))
                d_file.clear(), d_file.seekg(0);
        return true;
    }

private:
    const std::filesystem::path d_path = setting("DONGLE_SAMPLES", "");
    const bool d_follows_gain = std::filesystem::is_directory(d_path);
    std::ifstream d_file;
    int d_gain = 0;
};

} // namespace

extern "C" {

using Callback = void (*)(unsigned char*, std::uint32_t, void*);

std::uint32_t rtlsdr_get_device_count() { return dongles().size(); }
const char* rtlsdr_get_device_name(std::uint32_t) { return "Generic RTL2832U OEM"; }

int rtlsdr_get_usb_strings(Dongle* d, char* maker, char* product, char* serial)
{
    for (const auto& [out, text] :
         {std::pair{maker, "Realtek"}, {product, "RTL2838UHIDIR"}, {serial, d->serial.c_str()}})
        if (out)
            std::strcpy(out, text);
    return 0;
}

int rtlsdr_get_device_usb_strings(std::uint32_t index, char* maker, char* product, char* serial)
{
    if (index >= dongles().size())
        return -2;
    Dongle& dongle = dongles()[index];
    return dongle.file_error() ? dongle.file_error()
                               : rtlsdr_get_usb_strings(&dongle, maker, product, serial);
}

int rtlsdr_get_index_by_serial(const char* serial)
{
    for (const Dongle& dongle : dongles())
        if (!dongle.file_error() && dongle.serial == serial)
            return dongle.index;
    return dongles().empty() ? -2 : -3;
}

int rtlsdr_open(Dongle** out, std::uint32_t index)
{
    if (index >= dongles().size())
        return -1;
    Dongle& dongle = dongles()[index];
    if (dongle.file_error())
        return std::fprintf(stderr, "usb_open error %d\n", dongle.file_error()), dongle.file_error();
    if (dongle.fault == "busy" || dongle.claimed.exchange(true))
        return std::fprintf(stderr, "usb_claim_interface error %d\n", busy), busy;
    std::fputs("Found Rafael Micro R820T tuner\n", stderr);
    return *out = &dongle, 0;
}

int rtlsdr_close(Dongle* d)
{
    std::fputs("Reattached kernel driver\n", stderr);
    return d->claimed = false, 0;
}

int rtlsdr_get_tuner_type(Dongle*) { return r820t; }
int rtlsdr_get_tuner_gains(Dongle*, int* out)
{
    if (out)
        std::copy(std::begin(gains), std::end(gains), out);
    return std::size(gains);
}
/// The tuner takes its first step that is no less than what is asked.
int rtlsdr_set_tuner_gain(Dongle* d, int gain)
{
    note("gain", d->gain = *std::lower_bound(std::begin(gains), std::end(gains) - 1, gain));
    return 0;
}
int rtlsdr_get_tuner_gain(Dongle* d) { return d->gain; }
int rtlsdr_set_sample_rate(Dongle* d, std::uint32_t rate) { return d->rate = rate, 0; }
std::uint32_t rtlsdr_get_sample_rate(Dongle* d) { return d->rate; }
int rtlsdr_set_center_freq(Dongle* d, std::uint32_t hz) { return d->frequency = hz, 0; }
std::uint32_t rtlsdr_get_center_freq(Dongle* d) { return d->frequency; }
int rtlsdr_set_freq_correction(Dongle* d, int ppm) { return d->ppm = ppm, 0; }
int rtlsdr_get_freq_correction(Dongle* d) { return d->ppm; }

int rtlsdr_read_async(Dongle* d, Callback callback, void* context, std::uint32_t, std::uint32_t bytes)
{
    std::fputs("Allocating 15 zero-copy buffers\n", stderr);
    note("streaming", d->index);
    std::vector<char> buffer(bytes ? bytes : 1 << 18);
    Player player;
    const double period_s = buffer.size() / 2.0 / d->rate,
                 held_from_s = std::stod(setting("DONGLE_OVERRUN", "inf"));
    const auto start = std::chrono::steady_clock::now();
    d->streaming = true;
    for (double due_s = period_s; d->streaming; due_s += period_s) {
        const bool is_held = due_s > held_from_s && due_s < held_from_s + overrun_s;
        // Held buffers are not read anew, so that they come at once.
        if (!is_held && !player.fill(buffer, d->gain))
            return not_found;
        std::this_thread::sleep_until(
            start + std::chrono::duration<double>(is_held ? held_from_s + overrun_s : due_s));
        callback(reinterpret_cast<unsigned char*>(buffer.data()), buffer.size(), context);
    }
    return 0;
}
int rtlsdr_cancel_async(Dongle* d) { return d->streaming = false, 0; }

#define ACCEPTED(name)                                                                                       \
    int rtlsdr_##name(Dongle*, ...) { return 0; }
ACCEPTED(reset_buffer)
ACCEPTED(set_agc_mode)
ACCEPTED(set_bias_tee)
ACCEPTED(set_direct_sampling)
ACCEPTED(set_offset_tuning)
ACCEPTED(set_testmode)
ACCEPTED(set_tuner_bandwidth)
ACCEPTED(set_tuner_gain_mode)
ACCEPTED(set_tuner_if_gain)
}
