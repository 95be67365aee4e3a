// What connects parts, pushes them and watches them. Parts are referred to by name.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "model/parameter.hpp"

namespace flextune {

/// A spring and a viscous damper in parallel, between masses or a mass and the ground.
struct Spring {
  std::array<std::string, 2> between{};
  Quantity stiffness{};
  Quantity damping{};
  Source source{};
};

/// Springs and viscous dampers along and about x, y and z at one point. The axes turn with `to`.
struct Mount {
  std::string on{};
  std::string to = "ground";
  Quantity3 at{};
  Quantity3 stiffness{};
  Quantity3 damping{};
  Quantity3 rotational_stiffness{};
  Quantity3 rotational_damping{};
  Source source{};
};

enum class SensorQuantity : std::uint8_t { displacement, velocity, acceleration };

/// Reads absolute motion along a direction fixed in space. On a mass it needs no point or direction, and on
/// matrices it reads coordinate `dof`, counted from 0.
struct Sensor {
  std::string name{};
  std::string on{};
  Quantity3 at{};
  Quantity3 direction{};
  Index dof = 0;
  SensorQuantity quantity = SensorQuantity::displacement;
  Source source{};
};

enum class PulseShape : std::uint8_t { constant, half_sine, ramp };

/// A load's factor in time: zero outside [start, end), and at most 1.
struct Pulse {
  double start = 0;
  double end = std::numeric_limits<double>::infinity();
  PulseShape shape = PulseShape::constant;

  [[nodiscard]] bool is_active(double time) const { return time >= start && time < end; }
  /// The formula that holds while the pulse is active.
  [[nodiscard]] double level(double time) const;
};

/// A force and a moment fixed in space: at a point, or spread evenly from `at` to `along_to`. On a mass, the
/// force is the x entry.
struct Load {
  std::string on{};
  Quantity3 at{};
  std::optional<Quantity3> along_to{};
  Quantity3 force{};
  Quantity3 moment{};
  Pulse pulse{};
  Source source{};
};

/// A point that carries the fraction `share` of a load.
struct LoadPoint {
  Vector3d at{};
  double share = 1;
};

std::vector<LoadPoint> load_points(const Load& load, const VectorXd& p);

/// A time in which no load starts or ends, and the output times in it.
struct SmoothInterval {
  double start = 0;
  double end = 0;
  std::vector<double> outputs{};
};

/// Cuts the time from 0 to the last output wherever a load starts or ends. An output on a cut goes with the
/// interval after it.
std::vector<SmoothInterval> smooth_intervals(const std::vector<Load>& loads,
                                             const std::vector<double>& outputs);

}  // namespace flextune
