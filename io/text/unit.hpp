// Units of motion and force, as labels spell them.
#pragma once

#include <optional>
#include <string_view>

namespace flextune::io {

/// A unit of motion or force, or the ratio of two.
struct Unit {
  /// Turns a value into SI.
  double factor = 1;
  /// 0, 1 or 2, if the numerator is a displacement, a velocity or an acceleration.
  std::optional<int> order{};
  bool is_force = false;
  /// The same as `order`, for a denominator that is a motion.
  std::optional<int> per_order{};
  bool is_per_force = false;

  [[nodiscard]] bool is_stated() const { return order || is_force; }
};

/// Reads labels such as `mm`, `kN`, `g/lbf` and `(m/s^2)/N`. An empty one says nothing, and is no fault.
std::optional<Unit> parse_unit(std::string_view label);

}  // namespace flextune::io
