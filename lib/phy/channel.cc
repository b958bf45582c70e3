// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel.h"

#include "pulse_remover.h"

#include <numeric>

namespace gr::uat::phy
{
namespace
{

constexpr int cell = Kernels::cell, glance = CarrierNotch::glance;
constexpr int survey_margin = pulse_reach / cell;
constexpr std::size_t quiet_glances = 4;

} // namespace

Channel::Channel(const InputSettings& settings, int span) : d_front_end(settings), d_window(span) {}

void Channel::extend(Place oldest)
{
    d_window.forget_before(oldest);
    d_window.append(FrontEnd::largest_output, [this](View room) { return d_front_end.process(room); });
}

void Channel::admit(Place from, Place to)
{
    const int n = int(to - from) / CarrierNotch::step * CarrierNotch::step;
    if (n <= 0)
        return;
    for (CarrierNotch& notch : d_notches)
        notch.remove((*this)[from], n);
    d_fresh.learn((*this)[from], to - from);
    const auto gone = [this](const CarrierNotch& notch) { return !notch.alive(noise()); };
    erase_if(d_notches, gone);
}

void Channel::settle(Place from, Place to) { d_settled.learn((*this)[from], to - from); }

bool Channel::notch_new_carrier(Place from, Place to)
{
    from += (to - from) % CarrierNotch::step;
    std::vector<float> powers;
    for (Place place = from; place + glance <= to; place += glance)
        powers.push_back(power((*this)[place], glance));
    if (powers.size() < quiet_glances)
        return false;
    std::vector<int> order(powers.size());
    std::iota(order.begin(), order.end(), 0);
    std::partial_sort(order.begin(), order.begin() + quiet_glances, order.end(),
                      [&](int a, int b) { return powers[a] < powers[b]; });
    std::vector<View> quiet;
    for (std::size_t i = 0; i < quiet_glances; i++)
        quiet.push_back((*this)[from + order[i] * glance]);

    const std::optional<double> found = CarrierNotch::find(quiet);
    const auto covers = [&](const CarrierNotch& notch) {
        return std::abs(std::remainder(notch.turns_per_sample() - *found, 1)) < 0.5 / glance;
    };
    if (!found)
        return false;
    // A carrier that shows through its own notch has jumped, and gets a new one.
    erase_if(d_notches, covers);
    if (carriers() == most_notches)
        return false;
    d_notches.emplace_back(*found, (*this)[from]).remove((*this)[from], int(to - from));
    d_fresh = {};
    d_fresh.learn((*this)[from], to - from);
    return true;
}

Channel::Survey Channel::survey(Place from, Place to)
{
    Survey survey = {from - survey_margin * cell,
                     std::vector<float>((to - from + cell - 1) / cell + 2 * survey_margin)};
    kernels().cell_powers((*this)[survey.first], int(survey.powers.size()), survey.powers.data());
    return survey;
}

int Channel::remove_pulses(Survey& survey, int most)
{
    const View x = (*this)[survey.first];
    std::vector<float>& powers = survey.powers;
    const float floor = noise();
    int removed = 0;
    for (int c = survey_margin; c + survey_margin < int(powers.size()); c++)
        for (int tries = 0; powers[c] > 2.5f * floor && tries < 2 && removed < most; tries++) {
            const float background = pulse_background(&powers[c]);
            if (background == 0 || !remove_pulse(x + c * cell, std::max(background, floor)))
                break;
            removed++;
            const int first = c - survey_margin;
            kernels().cell_powers(x + first * cell, 2 * survey_margin + 1, &powers[first]);
        }
    return removed;
}

} // namespace gr::uat::phy
