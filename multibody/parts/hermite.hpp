#pragma once

#include <array>
#include <cmath>

namespace flextune::multibody {

/// A derivative of the cubics on [0, 1] that go with the value and slope at 0, and the value and slope at 1.
inline std::array<double, 4> hermite(double x, int order) {
  // A point that is meant to be a node then involves that node alone.
  if (std::abs(x - std::round(x)) < 1e-11) x = std::round(x);
  if (order == 0)
    return {1 + x * x * (2 * x - 3), x * (1 - x) * (1 - x), x * x * (3 - 2 * x), x * x * (x - 1)};
  if (order == 1) return {6 * x * (x - 1), (1 - x) * (1 - 3 * x), 6 * x * (1 - x), x * (3 * x - 2)};
  return {12 * x - 6, 6 * x - 4, 6 - 12 * x, 6 * x - 2};
}

}  // namespace flextune::multibody
