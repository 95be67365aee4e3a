#include "model/attachments.hpp"

#include <algorithm>
#include <cmath>

#include "model/geometry/quadrature.hpp"

namespace flextune {

double Pulse::level(double time) const {
  const double phase = (time - start) / (end - start);
  if (shape == PulseShape::half_sine) return std::sin(std::numbers::pi * phase);
  return shape == PulseShape::ramp ? phase : 1;
}

TimeFunction time_factor(const Load& load) {
  if (load.table) return *load.table;
  const auto& [start, end, shape] = load.pulse;
  TimeFunction::Piece active{.start = std::isfinite(start) ? start : std::min(0.0, end)};
  if (shape == PulseShape::constant) active.offset = 1;
  if (shape == PulseShape::ramp) active.slope = 1 / (end - start);
  if (shape == PulseShape::half_sine) {
    active.frequency = std::numbers::pi / (end - start);
    active.sine = 1;
  }
  std::vector<TimeFunction::Piece> pieces;
  if (std::isfinite(start)) pieces.push_back({.start = start});
  pieces.push_back(active);
  if (std::isfinite(end)) pieces.push_back({.start = end});
  return TimeFunction(std::move(pieces));
}

std::vector<LoadPoint> load_points(const Load& load, const VectorXd& p) {
  const Vector3d from = value_at(load.at, p);
  if (!load.along_to) return {{from, 1}};
  // Exact when the line crosses a number of elements that divides 48, and close to it otherwise.
  constexpr int pieces = 48;
  const Vector3d line = value_at(*load.along_to, p) - from;
  std::vector<LoadPoint> points;
  for (int piece = 0; piece < pieces; ++piece) {
    for (const auto& [x, weight] : gauss_rule_4) {
      points.push_back({from + (piece + x) / pieces * line, weight / pieces});
    }
  }
  return points;
}

std::vector<SmoothInterval> smooth_intervals(const std::vector<Load>& loads,
                                             const std::vector<double>& outputs) {
  const double duration = outputs.back();
  const double resolution = 1e-12 * duration;
  std::vector<double> cuts{0, duration};
  for (const Load& load : loads) {
    for (const double time : {load.pulse.start, load.pulse.end}) {
      const auto is_near = [&](double other) { return std::abs(time - other) <= resolution; };
      if (time > 0 && time < duration && std::ranges::none_of(cuts, is_near)) cuts.push_back(time);
    }
  }
  std::ranges::sort(cuts);

  std::vector<SmoothInterval> intervals;
  auto first = outputs.begin();
  for (std::size_t k = 1; k < cuts.size(); ++k) {
    const auto last =
        k + 1 == cuts.size() ? outputs.end() : std::ranges::lower_bound(outputs, cuts[k] - resolution);
    intervals.push_back({cuts[k - 1], cuts[k], {first, last}});
    first = last;
  }
  return intervals;
}

}  // namespace flextune
