// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cleaner.h"
#include "interference_meter.h"
#include "noise_floor.h"
#include "phy/front_end/front_end.h"
#include "phy/front_end/sample_buffer.h"

#include <memory>

namespace gr::uat::phy
{

/// The last few milliseconds of one antenna's working samples, and what is known of their noise.
class Antenna
{
public:
    /// It can hold at least `span` samples.
    Antenna(const InputSettings& settings, int span);

    FrontEnd& front_end() { return d_front_end; }
    const FrontEnd& front_end() const { return d_front_end; }

    /// Appends the front end's block. Samples before `oldest` may be forgotten.
    void extend(SampleIndex oldest, Statistics& statistics);
    SampleIndex end() const { return d_buffer.end(); }

    View operator[](SampleIndex index) { return d_buffer[index]; }
    /// The power of the cell that holds a sample, among those of its neighbours.
    const float* powers(SampleIndex index) { return d_buffer.powers(index); }
    /// To be called when samples have been changed.
    void remeasure(SampleIndex from, SampleIndex to) { d_buffer.measure(from, to); }

    /// Learns the noise from new samples. Calls must follow on one another.
    void admit(SampleIndex from, SampleIndex to);
    /// Learns the noise from samples out of which all that could be decoded has been subtracted.
    void settle(SampleIndex from, SampleIndex to);
    /// Learns the noise's spectrum from the quietest frame of a span that has none of these bursts in it.
    void learn_spectrum(Span span, const std::vector<Span>& bursts);
    /// Measures the interference in the first such frame, however loud it is.
    void measure_interference(Span span, const std::vector<Span>& bursts);

    /// The power of all that is there when nothing is being sent, pulses aside.
    float floor() const { return d_settled.known() ? sure_floor() : d_fresh.power(); }
    /// The same, or next to nothing while what seems to be noise might be bursts with no gaps between them.
    float sure_floor() const { return std::min(d_fresh.power(), d_settled.power()); }
    /// The part of the floor that cannot be filtered out.
    float noise() const;
    const NoiseSpectrum& spectrum() const { return d_spectrum; }
    const InterferenceMeter& meter() const { return d_meter; }

    /// Working space, which the copies of an antenna share.
    Cleaner& cleaner() { return *d_cleaner; }

private:
    std::optional<SampleIndex> quietest_frame(Span span, const std::vector<Span>& bursts);

    FrontEnd d_front_end;
    SampleBuffer d_buffer;
    NoiseFloor d_fresh, d_settled;
    NoiseSpectrum d_spectrum;
    InterferenceMeter d_meter;
    std::shared_ptr<Cleaner> d_cleaner = std::make_shared<Cleaner>();
};

} // namespace gr::uat::phy
