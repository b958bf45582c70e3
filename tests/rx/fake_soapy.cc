// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver that passes for an RTL-SDR. It notes its settings in the file "log", plays "file"
// twice with an overrun between, and then falls silent. A second driver only answers searches.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <fstream>
#include <thread>

namespace
{

using namespace SoapySDR;

ArgInfoList named(std::initializer_list<const char*> keys)
{
    ArgInfoList list;
    for (const char* key : keys)
        list.emplace_back().key = key;
    return list;
}

class Fake : public Device
{
public:
    explicit Fake(const Kwargs& args) : d_file(args.at("file"), std::ios::binary), d_log(args.at("log"))
    {
        d_log.precision(10);
    }

    size_t getNumChannels(int) const override { return 1; }
    RangeList getSampleRateRange(int, size_t) const override { return {{225001, 300000}, {900001, 3.2e6}}; }
    void setSampleRate(int, size_t, double rate) override { note("rate", d_rate = rate); }
    double getSampleRate(int, size_t) const override { return d_rate; }
    void setFrequency(int, size_t, double hz, const Kwargs&) override { note("frequency", d_hz = hz); }
    double getFrequency(int, size_t) const override { return d_hz; }
    RangeList getBandwidthRange(int, size_t) const override { return {{0, 8e6}}; }
    void setBandwidth(int, size_t, double hz) override { note("bandwidth", hz); }
    Range getGainRange(int, size_t) const override { return {0, 49.6}; }
    void setGain(int, size_t, double gain) override { note("gain", gain); }
    bool hasFrequencyCorrection(int, size_t) const override { return true; }
    void setFrequencyCorrection(int, size_t, double ppm) override { note("ppm", ppm); }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"RX"}; }
    ArgInfoList getSettingInfo() const override { return named({"biastee"}); }
    void writeSetting(const std::string& key, const std::string& value) override { note(key, value); }
    ArgInfoList getStreamArgsInfo(int, size_t) const override { return named({"bufflen", "buffers"}); }
    bool hasHardwareTime(const std::string&) const override { return true; } // counted from 1970
    int activateStream(Stream*, int, long long, size_t) override { return 0; }

    Stream* setupStream(int, const std::string& format, const std::vector<size_t>&, const Kwargs&) override
    {
        if (format == "CS16")
            throw std::runtime_error("no such format");
        note("format", format);
        return reinterpret_cast<Stream*>(this);
    }

    int readStream(Stream*, void* const* buffers, size_t count, int&, long long& time_ns, long) override
    {
        time_ns = 0;
        std::this_thread::sleep_for(std::chrono::duration<double>(count / d_rate));
        if (d_file.read(static_cast<char*>(buffers[0]), 2 * count).gcount())
            return d_file.gcount() / 2;
        if (d_overruns++)
            return SOAPY_SDR_TIMEOUT;
        d_file.clear();
        d_file.seekg(0);
        return SOAPY_SDR_OVERFLOW;
    }

private:
    template <typename T>
    void note(const std::string& key, const T& value)
    {
        d_log << key << '=' << value << std::endl;
    }

    std::ifstream d_file;
    std::ofstream d_log;
    double d_rate = 0, d_hz = 0;
    int d_overruns = 0;
};

const Registry registry(
    "rtlsdr", [](const Kwargs& args) { return args.count("file") ? KwargsList{args} : KwargsList{}; },
    [](const Kwargs& args) -> Device* { return new Fake(args); }, SOAPY_SDR_ABI_VERSION);

KwargsList find_other(const Kwargs&)
{
    const Kwargs radio = {{"serial", "42"}, {"label", "Another radio"}};
    return {radio};
}

Device* make_other(const Kwargs&) { return new Device; }

const Registry other("other", find_other, make_other, SOAPY_SDR_ABI_VERSION);

} // namespace
