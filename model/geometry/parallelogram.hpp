#pragma once

#include <array>
#include <vector>

#include "model/geometry/mesh.hpp"
#include "model/parts.hpp"

namespace flextune {

/// A panel's mid-surface: origin + s span + c chord, for (s, c) in the unit square.
///
/// Its own frame P has x along the span, z along span x chord, and its origin at `origin`.
struct Parallelogram {
  Vector3d origin{};
  Vector3d span{};
  Vector3d chord{};

  static Parallelogram of(const Panel& panel, const VectorXd& p);

  [[nodiscard]] double area() const { return span.cross(chord).norm(); }
  [[nodiscard]] Vector3d normal() const { return span.cross(chord).normalized(); }
  /// R_WP: the columns are the axes of P.
  [[nodiscard]] Matrix3d axes() const;
  /// The columns are the span and the chord, in x and y of P.
  [[nodiscard]] Eigen::Matrix2d plane_edges() const;

  [[nodiscard]] Vector3d point(const Vector2d& sc) const { return origin + sc[0] * span + sc[1] * chord; }
  /// The (s, c) of a point's projection on the plane, held to the unit square.
  [[nodiscard]] Vector2d locate(const Vector3d& point) const;

  /// A mesh of one cell, with its edges as the groups root, tip, near and far.
  [[nodiscard]] Mesh outline() const;

  /// About `count` elements, as near to square as may be, and at least `least` along each side.
  [[nodiscard]] Subdivision subdivide(int count, int least) const;
};

/// An element of a regular grid on the unit square, and a place in it, again in the unit square.
struct GridPlace {
  std::array<int, 2> element{};
  Vector2d local{};
};

GridPlace place_in_grid(const Vector2d& sc, const Subdivision& grid);

}  // namespace flextune
