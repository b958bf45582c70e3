// SPDX-License-Identifier: GPL-3.0-or-later
// A real recording, to stand in for a scene's white noise.
#pragma once

#include "air.h"

#include <fstream>
#include <iterator>

namespace air
{

class Background
{
public:
    /// A CU8 file. Its quiet moments are made as strong as the white noise is.
    explicit Background(const std::string& path)
    {
        constexpr int cell = 16;
        constexpr double white_quartile = 0.822; // of the cells' powers, over their mean
        std::ifstream file(path, std::ios::binary);
        const Bytes bytes{std::istreambuf_iterator<char>(file), {}};
        if (bytes.size() < 1000 * cell)
            throw std::invalid_argument(path + " cannot be read, or is too short");
        std::complex<double> sum = 0;
        for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
            sum += d_samples.emplace_back(bytes[i], bytes[i + 1]);
        std::vector<float> powers(d_samples.size() / cell + 1);
        for (std::size_t i = 0; i < d_samples.size(); i++)
            powers[i / cell] += std::norm(d_samples[i] -= Complex(sum / double(d_samples.size()))) / cell;
        std::sort(powers.begin(), powers.end());
        for (Complex& sample : d_samples)
            sample *= float(noise_amplitude * std::sqrt(white_quartile / powers[powers.size() / 4]));
    }

    /// From a random point on, in a loop.
    void add_to(Scene& scene) const
    {
        std::size_t i = scene.random() % d_samples.size();
        for (Complex& sample : scene.samples)
            sample += d_samples[i = i + 1 < d_samples.size() ? i + 1 : 0];
    }

private:
    std::vector<Complex> d_samples;
};

} // namespace air
