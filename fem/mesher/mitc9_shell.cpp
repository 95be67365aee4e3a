// The nine-node Reissner-Mindlin element with mixed interpolation of tensorial components (MITC9, Bucalem and
// Bathe), on deal.II's mesh, finite element and quadrature.
//
// A fibre tilts by beta = (rotation about y, -rotation about x), so the transverse shear is grad w + beta.
// Taken as it stands, it would lock a thin plate. Instead, its component along each natural direction is
// sampled at 2 x 3 tying points, two along that direction, and interpolated from them.
#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <Eigen/LU>
#include <cmath>

#include "fem/shell_mesh.hpp"

namespace flextune::fem {
namespace {

constexpr unsigned element_nodes = 9;
constexpr int element_size = shell::node_coordinates * element_nodes;
/// One strain or displacement, from an element's coordinates.
using Row = Eigen::Matrix<double, 1, element_size>;
using Values = dealii::FEValues<2>;

/// Coordinate `component` of each node, times `weight(node)`.
template <class Weight>
Row nodal_row(int component, const Weight& weight) {
  Row row = Row::Zero();
  for (unsigned node = 0; node < element_nodes; ++node) {
    row[shell::node_coordinates * node + component] = weight(node);
  }
  return row;
}

Row field(const Values& values, unsigned point, int component) {
  return nodal_row(component, [&](unsigned node) { return values.shape_value(node, point); });
}

Row slope(const Values& values, unsigned point, int component, unsigned axis) {
  return nodal_row(component, [&](unsigned node) { return values.shape_grad(node, point)[axis]; });
}

/// The assumed shear along one natural direction.
class TiedShear {
 public:
  TiedShear(const dealii::FE_Q<2>& element, unsigned direction)
      : direction_(direction),
        rules_{dealii::QGauss<1>(direction == 0 ? 2 : 3), dealii::QGauss<1>(direction == 0 ? 3 : 2)},
        values_(element, dealii::QAnisotropic<2>(rules_[0], rules_[1]),
                dealii::update_values | dealii::update_gradients | dealii::update_jacobians) {
    for (unsigned k = 0; k < 2; ++k) {
      polynomials_[k] = dealii::Polynomials::generate_complete_Lagrange_basis(rules_[k].get_points());
    }
  }

  void reinit(const dealii::DoFHandler<2>::active_cell_iterator& cell) { values_.reinit(cell); }

  /// The covariant component at a point of the reference cell.
  [[nodiscard]] Row at(const dealii::Point<2>& point) const {
    Row shear = Row::Zero();
    for (const unsigned tie : values_.quadrature_point_indices()) {
      const double weight = polynomials_[0][tie % rules_[0].size()].value(point[0]) *
                            polynomials_[1][tie / rules_[0].size()].value(point[1]);
      const auto& jacobian = values_.jacobian(tie);
      shear += weight * jacobian[0][direction_] * (slope(values_, tie, 2, 0) + field(values_, tie, 4));
      shear += weight * jacobian[1][direction_] * (slope(values_, tie, 2, 1) - field(values_, tie, 3));
    }
    return shear;
  }

 private:
  unsigned direction_;
  std::array<dealii::QGauss<1>, 2> rules_;
  std::array<std::vector<dealii::Polynomials::Polynomial<double>>, 2> polynomials_;
  Values values_;
};

shell::Terms<MatrixXd> element_terms(const dealii::FE_Q<2>& element,
                                     const dealii::DoFHandler<2>::active_cell_iterator& cell) {
  const dealii::QGauss<2> quadrature(3);
  Values values(element, quadrature,
                dealii::update_values | dealii::update_gradients | dealii::update_inverse_jacobians |
                    dealii::update_JxW_values);
  std::array<TiedShear, 2> tied{TiedShear(element, 0), TiedShear(element, 1)};
  values.reinit(cell);
  for (TiedShear& shear : tied) shear.reinit(cell);

  shell::Terms<MatrixXd> terms;
  terms.fill(MatrixXd::Zero(element_size, element_size));
  for (const unsigned q : values.quadrature_point_indices()) {
    const auto add_square = [&](shell::Term term, const Row& row) {
      terms[term].noalias() += values.JxW(q) * row.transpose() * row;
    };
    const auto d = [&](int component, unsigned axis) { return slope(values, q, component, axis); };
    add_square(shell::membrane_dilation, d(0, 0) + d(1, 1));
    add_square(shell::membrane_distortion, d(0, 0) - d(1, 1));
    add_square(shell::membrane_distortion, d(0, 1) + d(1, 0));
    add_square(shell::bending_dilation, d(4, 0) - d(3, 1));
    add_square(shell::bending_distortion, d(4, 0) + d(3, 1));
    add_square(shell::bending_distortion, d(4, 1) - d(3, 0));
    const auto& inverse = values.inverse_jacobian(q);
    const std::array<Row, 2> covariant{tied[0].at(quadrature.point(q)), tied[1].at(quadrature.point(q))};
    for (unsigned axis = 0; axis < 2; ++axis) {
      add_square(shell::transverse_shear, inverse[0][axis] * covariant[0] + inverse[1][axis] * covariant[1]);
    }
    for (int k = 0; k < shell::node_coordinates; ++k) {
      add_square(k < 3 ? shell::translation : shell::rotation, field(values, q, k));
    }
  }
  return terms;
}

/// The mesh's coordinates that belong to a cell, in the order of the cell's own.
std::array<Index, element_size> cell_coordinates(const PanelMesh& mesh, const dealii::FE_Q<2>& element,
                                                 const dealii::DoFHandler<2>::active_cell_iterator& cell) {
  const Vector2d corner_sc = mesh.edges.inverse() * Vector2d(cell->vertex(0)[0], cell->vertex(0)[1]);
  std::array<Index, element_size> coordinates{};
  for (unsigned node = 0; node < element_nodes; ++node) {
    const auto along = [&](int side) {
      return std::lround(2 *
                         (corner_sc[side] * mesh.elements[side] + element.unit_support_point(node)[side]));
    };
    for (int k = 0; k < shell::node_coordinates; ++k) {
      coordinates[shell::node_coordinates * node + k] =
          shell::node_coordinates * mesh.node(along(0), along(1)) + k;
    }
  }
  return coordinates;
}

ShellMatrices assemble(const PanelMesh& mesh) {
  const std::array<dealii::Tensor<1, 2>, 2> edges{dealii::Point<2>(mesh.edges(0, 0), mesh.edges(1, 0)),
                                                  dealii::Point<2>(mesh.edges(0, 1), mesh.edges(1, 1))};
  dealii::Triangulation<2> triangulation;
  dealii::GridGenerator::subdivided_parallelepiped<2, 2>(
      triangulation, dealii::Point<2>(), edges,
      {static_cast<unsigned>(mesh.elements[0]), static_cast<unsigned>(mesh.elements[1])});
  const dealii::FE_Q<2> element(2);
  dealii::DoFHandler<2> dofs(triangulation);
  dofs.distribute_dofs(element);

  // The cells are all translations of the first, so they share its matrices.
  const shell::Terms<MatrixXd> local = element_terms(element, dofs.begin_active());
  std::vector<std::array<Index, element_size>> cells;
  for (const auto& cell : dofs.active_cell_iterators())
    cells.push_back(cell_coordinates(mesh, element, cell));

  ShellMatrices matrices;
  for (int term = 0; term < shell::term_count; ++term) {
    Triplets entries;
    for (const auto& coordinates : cells) {
      for (int j = 0; j < element_size; ++j) {
        for (int i = 0; i < element_size; ++i) {
          if (local[term](i, j) != 0)
            entries.push_back(triplet(coordinates[i], coordinates[j], local[term](i, j)));
        }
      }
    }
    matrices[term].resize(mesh.coordinate_count(), mesh.coordinate_count());
    matrices[term].setFromTriplets(entries.begin(), entries.end());
  }
  return matrices;
}

}  // namespace
}  // namespace flextune::fem

extern "C" void flextune_assemble_shell(const flextune::PanelMesh& mesh,
                                        flextune::fem::ShellMatrices& matrices) {
  matrices = flextune::fem::assemble(mesh);
}
