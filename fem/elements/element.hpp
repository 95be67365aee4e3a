// The kinds of finite element. Each gives the generalised strains and velocities that zone_terms.hpp lists.
#pragma once

#include <memory>
#include <vector>

#include "model/geometry/mesh.hpp"
#include "model/sections/zone_terms.hpp"

namespace flextune::fem {

/// A row for each coordinate of the cell's nodes: three each in a solid, and six otherwise. A column for each
/// component at each quadrature point in turn, times the square root of that point's length, area or volume.
struct ElementFields {
  MatrixXd strains{};
  MatrixXd velocities{};
};

class Element {
 public:
  virtual ~Element() = default;

  /// `offsets` are those of the cell's nodes.
  [[nodiscard]] virtual ElementFields fields(const Eigen::Matrix3Xd& offsets, const MeshZone& zone) const = 0;
};

std::unique_ptr<Element> timoshenko_beam();
std::unique_ptr<Element> mitc_shell(CellShape shape);
std::unique_ptr<Element> solid(CellShape shape);

/// The element for cells of a shape. It is made once.
const Element& element_for(CellShape shape);

struct TabulatedPoint : ReferencePoint {
  ShapeValues shapes{};
};

/// The shape functions at the points of a Gauss rule, or of a simplex rule of the same degree.
std::vector<TabulatedPoint> tabulated(CellShape shape, int order);

}  // namespace flextune::fem
