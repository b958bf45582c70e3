// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel.h"

#include "pulse_remover.h"

#include <numeric>

namespace gr::uat::phy
{
namespace
{

constexpr int lead_in = 512;
constexpr int cell = Kernels::cell, glance = CarrierNotch::glance;
constexpr std::size_t remembered_glances = 128; ///< 16 ms, so that gaps between uplinks are always among them
constexpr std::size_t most_notches = 4, quiet_glances = 4;

} // namespace

Channel::Channel(const InputSettings& settings, int span)
    : d_front_end(settings), d_capacity(2 * span), d_samples(d_capacity), d_begin(-lead_in)
{
}

void Channel::extend(Place oldest)
{
    if (d_end + FrontEnd::largest_output > d_begin + d_capacity) {
        oldest -= oldest % cell; // keeps the vectors aligned
        copy((*this)[oldest], d_end - oldest, d_samples.view());
        d_begin = oldest;
    }
    d_end += d_front_end.process((*this)[d_end]);
}

void Channel::admit(Place from, Place to)
{
    const int n = int(to - from) / CarrierNotch::step * CarrierNotch::step;
    if (n <= 0)
        return;
    for (CarrierNotch& notch : d_notches)
        notch.remove((*this)[from], n);
    learn_noise(from, to);
    const auto gone = [this](const CarrierNotch& notch) { return !notch.alive(d_noise); };
    d_notches.erase(std::remove_if(d_notches.begin(), d_notches.end(), gone), d_notches.end());
}

std::vector<float> Channel::glance_powers(Place from, Place to)
{
    std::vector<float> powers(std::max<Place>(to - from, 0) / glance);
    for (float& level : powers) {
        level = power((*this)[from], glance);
        from += glance;
    }
    return powers;
}

/// The noise is the mean of the glances that are about as quiet as the quietest tenth.
void Channel::learn_noise(Place from, Place to)
{
    const std::vector<float> fresh = glance_powers(from, to);
    d_recent_powers.insert(d_recent_powers.end(), fresh.begin(), fresh.end());
    if (d_recent_powers.size() > remembered_glances)
        d_recent_powers.erase(d_recent_powers.begin(), d_recent_powers.end() - remembered_glances);
    if (d_recent_powers.empty())
        return;

    std::vector<float> powers = d_recent_powers;
    const auto tenth = powers.begin() + powers.size() / 10;
    std::nth_element(powers.begin(), tenth, powers.end());
    float total = 0, count = 0;
    for (const float level : d_recent_powers)
        if (level <= 1.3f * *tenth)
            total += level, count++;
    d_noise = std::max(total / count, least_power);
}

bool Channel::notch_new_carrier(Place from, Place to)
{
    from += (to - from) % CarrierNotch::step;
    const std::vector<float> powers = glance_powers(from, to);
    if (d_notches.size() == most_notches || powers.size() < quiet_glances)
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
    if (!found || std::any_of(d_notches.begin(), d_notches.end(), covers))
        return false;
    d_notches.emplace_back(*found, (*this)[from]).remove((*this)[from], int(to - from));
    d_recent_powers.clear();
    learn_noise(from, to);
    return true;
}

int Channel::remove_pulses(Place from, Place to, int most)
{
    constexpr int margin = pulse_reach / cell;
    const int cells = int(to - from + cell - 1) / cell;
    std::vector<float> powers(cells + 2 * margin);
    const View x = (*this)[from - margin * cell];
    kernels().cell_powers(x, int(powers.size()), powers.data());

    int removed = 0;
    const float quiet = 2.5f * d_noise;
    for (int c = margin; c < margin + cells; c++)
        for (int tries = 0; powers[c] > quiet && tries < 2 && removed < most; tries++) {
            const float background = pulse_background(&powers[c]);
            if (background == 0 || !remove_pulse(x + c * cell, std::max(background, d_noise)))
                break;
            removed++;
            kernels().cell_powers(x + (c - margin) * cell, 2 * margin + 1, &powers[c - margin]);
        }
    return removed;
}

} // namespace gr::uat::phy
