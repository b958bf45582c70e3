// SPDX-License-Identifier: GPL-3.0-or-later
// Takes the place of librtlsdr, through LD_PRELOAD, so that the real drivers run with no dongle. It has one
// R820T, which plays the CU8 file named by DONGLE_SAMPLES, over and over and in real time.

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <thread>
#include <vector>

namespace
{

constexpr int gains[] = {0, 87, 166, 254, 338, 421, 496}; // in tenths of a decibel

struct Dongle {
    std::uint32_t rate = 2048000, frequency = 0;
    int gain = 0, ppm = 0;
    std::atomic<bool> streaming{false};
} dongle;

int describe(char* maker, char* product, char* serial)
{
    for (const auto& [out, text] :
         {std::pair{maker, "Realtek"}, {product, "RTL2838UHIDIR"}, {serial, "00000978"}})
        if (out)
            std::strcpy(out, text);
    return 0;
}

} // namespace

extern "C" {

using Callback = void (*)(unsigned char*, std::uint32_t, void*);

std::uint32_t rtlsdr_get_device_count() { return 1; }
const char* rtlsdr_get_device_name(std::uint32_t) { return "Generic RTL2832U OEM"; }
int rtlsdr_get_device_usb_strings(std::uint32_t, char* m, char* p, char* s) { return describe(m, p, s); }
int rtlsdr_get_usb_strings(Dongle*, char* m, char* p, char* s) { return describe(m, p, s); }
int rtlsdr_get_index_by_serial(const char* serial) { return std::strcmp(serial, "00000978") ? -3 : 0; }
int rtlsdr_open(Dongle** out, std::uint32_t index) { return index ? -1 : (*out = &dongle, 0); }

int rtlsdr_get_tuner_type(Dongle*) { return 5; }
int rtlsdr_get_tuner_gains(Dongle*, int* out)
{
    if (out)
        std::copy(std::begin(gains), std::end(gains), out);
    return std::size(gains);
}
int rtlsdr_set_tuner_gain(Dongle* d, int gain) { return d->gain = gain, 0; }
int rtlsdr_get_tuner_gain(Dongle* d) { return d->gain; }
int rtlsdr_set_sample_rate(Dongle* d, std::uint32_t rate) { return d->rate = rate, 0; }
std::uint32_t rtlsdr_get_sample_rate(Dongle* d) { return d->rate; }
int rtlsdr_set_center_freq(Dongle* d, std::uint32_t hz) { return d->frequency = hz, 0; }
std::uint32_t rtlsdr_get_center_freq(Dongle* d) { return d->frequency; }
int rtlsdr_set_freq_correction(Dongle* d, int ppm) { return d->ppm = ppm, 0; }
int rtlsdr_get_freq_correction(Dongle* d) { return d->ppm; }

int rtlsdr_read_async(Dongle* d, Callback callback, void* context, std::uint32_t, std::uint32_t bytes)
{
    std::vector<char> buffer(bytes ? bytes : 1 << 18);
    std::ifstream file(std::getenv("DONGLE_SAMPLES"), std::ios::binary);
    const std::chrono::duration<double> period(buffer.size() / 2.0 / d->rate);
    auto due = std::chrono::steady_clock::now() + period;
    for (d->streaming = file.peek() != EOF; d->streaming; due += period) {
        for (std::size_t filled = 0; filled < buffer.size(); filled += file.gcount())
            if (!file.read(&buffer[filled], buffer.size() - filled))
                file.clear(), file.seekg(0);
        std::this_thread::sleep_until(due);
        callback(reinterpret_cast<unsigned char*>(buffer.data()), buffer.size(), context);
    }
    return 0;
}
int rtlsdr_cancel_async(Dongle* d) { return d->streaming = false, 0; }

#define ACCEPTED(name)                                                                                       \
    int rtlsdr_##name(Dongle*, ...) { return 0; }
ACCEPTED(close)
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
