// Mixed interpolation of tensorial components (MITC). A thin shell locks if its shear and membrane strains
// are taken from the displacements as they stand. Instead, their covariant components are sampled at tying
// points, and interpolated by polynomials that inextensional bending can bring to zero.
#pragma once

#include <vector>

#include "fem/elements/element.hpp"

namespace flextune::fem {

struct AssumedStrain {
  /// The shape functions at each tying point.
  std::vector<ShapeValues> ties{};
  /// A row for each component at each tying point, and a column for each component at each quadrature point.
  SparseMatrix weights{};
};

/// The components are those along r and along s.
AssumedStrain assumed_shear(CellShape shape, const std::vector<TabulatedPoint>& points);

/// The components are rr, ss and 2 rs.
AssumedStrain assumed_membrane(CellShape shape, const std::vector<TabulatedPoint>& points);

}  // namespace flextune::fem
