#include "model/linear/reduced_panel.hpp"

#include <Eigen/LU>

namespace flextune {
namespace {

/// The quadratic Lagrange polynomials with nodes at 0, 1/2 and 1.
Vector3d lagrange(double x) { return {(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)}; }
Vector3d lagrange_slope(double x) { return {4 * x - 3, 4 - 8 * x, 4 * x - 1}; }

}  // namespace

SparseMatrix PanelMesh::motion_at(const Vector2d& sc) const {
  const auto [element, local] = place_in_grid(sc, elements);
  const Eigen::Matrix2d to_gradient =
      edges.inverse().transpose() * Vector2d(elements[0], elements[1]).asDiagonal();
  Triplets entries;
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < 3; ++i) {
      const Index first = shell::node_coordinates * node(2 * element[0] + i, 2 * element[1] + j);
      const double value = lagrange(local[0])[i] * lagrange(local[1])[j];
      for (int k = 0; k < shell::node_coordinates; ++k) entries.push_back(triplet(k, first + k, value));
      // The rotation about the normal is half the curl of (u, v).
      const Vector2d gradient = to_gradient * Vector2d(lagrange_slope(local[0])[i] * lagrange(local[1])[j],
                                                       lagrange(local[0])[i] * lagrange_slope(local[1])[j]);
      entries.push_back(triplet(5, first, -gradient.y() / 2));
      entries.push_back(triplet(5, first + 1, gradient.x() / 2));
    }
  }
  return sparse_matrix(6, coordinate_count(), entries);
}

MatrixXd PanelMesh::rigid_modes() const {
  MatrixXd modes(coordinate_count(), 6);
  const Eigen::Matrix2d spacing = edges * Vector2d(0.5 / elements[0], 0.5 / elements[1]).asDiagonal();
  for (Index j = 0; j < nodes_along(1); ++j) {
    for (Index i = 0; i < nodes_along(0); ++i) {
      const Vector2d xy = spacing * Vector2d(i, j);
      auto rows = modes.middleRows<shell::node_coordinates>(shell::node_coordinates * node(i, j));
      rows.setIdentity();
      rows.topRightCorner<3, 3>() = -cross_matrix({xy.x(), xy.y(), 0});
    }
  }
  return modes;
}

}  // namespace flextune
