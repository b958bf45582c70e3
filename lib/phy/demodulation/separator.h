// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "joint_detector.h"
#include "phy/dsp/work_budget.h"
#include "phy/interference/antenna.h"
#include "phy/search/trigger.h"

namespace gr::uat::phy
{

/// One burst of a crowd, as it was demodulated.
struct Part {
    Trigger trigger;
    Bytes frame;
    Span span;      ///< with its ramps
    Samples signal; ///< its share of those samples

    void add_to(Antenna& antenna, float factor);
};

struct Crowd {
    SampleIndex searched;    ///< for sync words, up to here
    std::vector<Part> parts; ///< the strongest first, and none if a burst was alone
};

/// Takes overlapping ADS-B bursts apart. It moves through the samples with the joint detector, and wherever
/// that begins to leave more of them, it looks for the sync word of one more burst. One object serves crowd
/// after crowd, to reuse its memory.
class Separator
{
public:
    /// It reads this many samples before the first trigger, for a burst that has none.
    static constexpr int lead = 160;

    /// From a trigger until no burst is on the air, or until `end` or the end of the budget.
    Crowd separate(Antenna& antenna, const Trigger& first, SampleIndex end, WorkBudget& budget);

private:
    /// What may be a sync word.
    struct Suspect {
        int start;
        float share; ///< of the exposed samples' power that it matches
        Waveform guess;
    };

    void listen(int length, WorkBudget& budget);
    void advance(int to);
    void search(int to, WorkBudget& budget);
    bool rises_at(int start);
    void expose(int from, int to);
    void examine(int start);
    bool is_negligible(int start, float strength) const;
    bool admit(const Suspect& suspect);
    std::optional<int> free_lane(const Voice& voice) const;
    std::vector<Part> parts() const;

    JointDetector d_detector;
    Samples d_exposed{JointDetector::longest};

    SampleIndex d_origin = 0; ///< of the detector's samples
    double d_carrier_hz = 0;  ///< of the first trigger
    float d_noise = 0;
    std::vector<Voice> d_voices;
    int d_furthest = 0; ///< that the detector has been
    int d_searched = 0;
    std::optional<Suspect> d_suspect; ///< the best that has not been tried
    std::vector<int> d_rejected;
};

} // namespace gr::uat::phy
