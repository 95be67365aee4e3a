#include "model/geometry/parallelogram.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace flextune {

Parallelogram Parallelogram::of(const Panel& panel, const VectorXd& p) {
  return {value_at(panel.origin, p), value_at(panel.span, p), value_at(panel.chord, p)};
}

Matrix3d Parallelogram::axes() const {
  Matrix3d r_wp;
  r_wp.col(0) = span.normalized();
  r_wp.col(2) = normal();
  r_wp.col(1) = r_wp.col(2).cross(r_wp.col(0));
  return r_wp;
}

Eigen::Matrix2d Parallelogram::plane_edges() const {
  const Vector3d chord_p = axes().transpose() * chord;
  return Eigen::Matrix2d{{span.norm(), chord_p.x()}, {0, chord_p.y()}};
}

Vector2d Parallelogram::locate(const Vector3d& point) const {
  const Vector3d point_p = axes().transpose() * (point - origin);
  return (plane_edges().inverse() * point_p.head<2>()).cwiseMax(0).cwiseMin(1);
}

Mesh Parallelogram::outline() const {
  constexpr CellShape line = CellShape::line;
  Mesh mesh{.nodes = {point({0, 0}), point({1, 0}), point({1, 1}), point({0, 1})},
            .cells = {{CellShape::quadrilateral, {0, 1, 2, 3}},
                      {line, {0, 3}},
                      {line, {1, 2}},
                      {line, {0, 1}},
                      {line, {3, 2}}},
            .groups = {{whole_part, {0}}, {"root", {1}}, {"tip", {2}}, {"near", {3}}, {"far", {4}}}};
  complete_second_order(mesh);
  return mesh;
}

Subdivision Parallelogram::subdivide(int count, int least) const {
  const double aspect = span.norm() / chord.norm();
  const auto along = [&](double ratio) {
    return static_cast<int>(
        std::clamp<double>(std::round(std::sqrt(count * ratio)), least, 1.0 * count / least));
  };
  return {along(aspect), along(1 / aspect)};
}

GridPlace place_in_grid(const Vector2d& sc, const Subdivision& grid) {
  GridPlace place;
  for (int k = 0; k < 2; ++k) {
    place.element[k] = std::clamp(static_cast<int>(sc[k] * grid[k]), 0, grid[k] - 1);
    place.local[k] = sc[k] * grid[k] - place.element[k];
  }
  return place;
}

}  // namespace flextune
