// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "carrier_notch.h"
#include "front_end.h"
#include "noise_floor.h"
#include "window.h"

namespace gr::uat::phy
{

/// The last few milliseconds of one antenna's working samples, with their noise floor, and the means to clear
/// them of pulses and carriers.
class Channel
{
public:
    static constexpr int most_notches = 4;

    /// It can hold at least `span` samples.
    Channel(const InputSettings& settings, int span);

    FrontEnd& front_end() { return d_front_end; }
    const FrontEnd& front_end() const { return d_front_end; }

    /// Appends the front end's block. Samples before `oldest` may be forgotten.
    void extend(Place oldest);
    Place end() const { return d_window.end(); }

    View operator[](Place place) { return d_window[place]; }

    /// Notches known carriers out of new samples and learns their noise. Calls must follow on one another.
    void admit(Place from, Place to);

    /// Looks for a further carrier, and notches it out of these samples, which end where admit() ended.
    bool notch_new_carrier(Place from, Place to);

    /// Learns the noise from samples out of which all that could be decoded has been subtracted.
    void settle(Place from, Place to);

    /// The power of each cell from one place to at least another, and of a few cells on either side.
    struct Survey {
        Place first;
        std::vector<float> powers;
    };
    Survey survey(Place from, Place to);

    /// Updates the survey. Returns how many it removed, which is no more than `most`.
    int remove_pulses(Survey& survey, int most);

    /// Power per sample where nothing is being sent.
    float noise() const { return d_settled.known() ? sure_noise() : d_fresh.power(); }
    /// The same, or next to nothing while what seems to be noise might be bursts with no gaps between them.
    float sure_noise() const { return std::min(d_fresh.power(), d_settled.power()); }
    int carriers() const { return int(d_notches.size()); }

private:
    FrontEnd d_front_end;
    Window d_window;
    std::vector<CarrierNotch> d_notches;
    NoiseFloor d_fresh, d_settled;
};

} // namespace gr::uat::phy
