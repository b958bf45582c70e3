// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>

namespace gr::uat::phy
{

/// The normal equations of a small least-squares fit. The matrix must be positive definite.
template <typename Number, int n>
struct LinearSystem {
    std::array<std::array<Number, n>, n> matrix = {};
    std::array<Number, n> right = {};

    /// Adds the belief that unknown i is `expected`, give or take `deviation`.
    void expect(int i, double expected, double deviation)
    {
        matrix[i][i] += 1 / (deviation * deviation);
        right[i] += expected / (deviation * deviation);
    }

    std::array<Number, n> solve() const
    {
        auto a = matrix;
        auto x = right;
        for (int i = 0; i < n; i++)
            for (int row = i + 1; row < n; row++) {
                const Number factor = a[row][i] / a[i][i];
                for (int column = i; column < n; column++)
                    a[row][column] -= factor * a[i][column];
                x[row] -= factor * x[i];
            }
        for (int i = n - 1; i >= 0; i--) {
            for (int column = i + 1; column < n; column++)
                x[i] -= a[i][column] * x[column];
            x[i] /= a[i][i];
        }
        return x;
    }

    /// Of unknown i, if the equations were weighted by the inverse of their noise.
    Number variance(int i) const
    {
        LinearSystem unit = {matrix, {}};
        unit.right[i] = 1;
        return unit.solve()[i];
    }
};

} // namespace gr::uat::phy
