#pragma once

#include <memory>
#include <vector>

#include "multibody/parts/plate_element.hpp"

namespace flextune::multibody {

/// How a piece of plate is strained by its n vectors. The piece is an element, or a whole reduced mesh.
struct PlatePiece {
  /// The shape functions' derivatives by x at each quadrature point, and below them those by y. The number of
  /// points is a multiple of 16.
  MatrixXd slopes{};
  VectorXd areas{};
  /// n x n, on x, y and z alike.
  MatrixXd bending{};
  /// Those of the vectors that are positions. The first vector is one.
  std::vector<Index> positions{};
};

PlatePiece element_piece(const PlateShape& shape);

/// The elastic forces of like pieces. Each is given by the first of the three coordinates of each of its
/// vectors.
///
/// The membrane has the full Green strain. Curvature is taken from the second derivatives of r, which is
/// exact while the surface does not stretch. It makes the bending stiffness constant, like the mass, and
/// leaves it blind to rigid rotation (Kobayashi, 2014).
std::unique_ptr<Element> plate_elasticity(const PlateShape& shape, PlatePiece piece,
                                          const std::vector<PlateNodes>& pieces);

}  // namespace flextune::multibody
