// The 48-coordinate ANCF plate element: a bicubic Hermite surface r(s, c) on the unit square.
//
// Each corner carries r, dr/ds, dr/dc and d2r/(ds dc), in that order. Corners are numbered along s first.
// x, y and z are interpolated alike, so an element's coordinates form a 16 x 3 matrix.
#pragma once

#include <array>
#include <vector>

#include "model/geometry/parallelogram.hpp"
#include "multibody/element.hpp"

namespace flextune::multibody {

using PlateRow = Eigen::Matrix<double, 1, 16>;
using PlateMatrix = Eigen::Matrix<double, 16, 16>;
/// The first of the three coordinates of each of an element's nodal vectors.
using PlateNodes = std::array<Index, 16>;

/// The shape functions at a point, differentiated `order_s` times by s and `order_c` times by c.
PlateRow plate_shape(const Vector2d& sc, int order_s = 0, int order_c = 0);

struct PlateSection {
  double young = 0;
  double poisson = 0;
  double density = 0;
  double thickness = 0;
};

/// The elastic forces of a set of congruent elements.
///
/// The membrane has the full Green strain. Curvature is taken from the second derivatives of r, which is
/// exact while the surface does not stretch. It makes the bending stiffness constant, like the mass, and
/// leaves it blind to rigid rotation (Kobayashi, 2014).
class PlateElements : public Element {
 public:
  /// `shape` is one element, undeformed.
  PlateElements(const Parallelogram& shape, const PlateSection& section, std::vector<PlateNodes> elements);

  /// Both act on x, y and z alike.
  [[nodiscard]] const PlateMatrix& mass() const { return mass_; }
  [[nodiscard]] const PlateMatrix& bending() const { return bending_; }

  void add_force(const State& state, VectorXd& force) const override;
  void add_jacobian(const State& state, ForceJacobian& jacobian) const override;
  [[nodiscard]] double stored_energy(const VectorXd& q) const override;

 private:
  using Nodal = Eigen::Matrix<double, 16, 3>;
  struct Membrane;

  [[nodiscard]] Membrane membrane(const Nodal& displacement) const;
  static Nodal gather(const PlateNodes& nodes, const VectorXd& q);

  std::vector<PlateNodes> elements_;
  Matrix3d axes_;       // R_WP of the undeformed plate.
  Matrix3d stiffness_;  // Membrane forces from (exx, eyy, gxy).
  PlateMatrix mass_ = PlateMatrix::Zero();
  PlateMatrix bending_ = PlateMatrix::Zero();
  // A row for each Gauss point: the shape functions' slopes along x and y of P, and the point's area.
  PlateMatrix slope_x_;
  PlateMatrix slope_y_;
  Eigen::Array<double, 16, 1> areas_;
};

}  // namespace flextune::multibody
