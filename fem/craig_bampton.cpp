#include "fem/craig_bampton.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fem/sparse_modes.hpp"

namespace flextune::fem {
namespace {

/// Raise this with any change to the element or the reduction, so that cached results are not used.
constexpr int method_version = 1;

/// The columns of the identity for the coordinates that the clamp leaves free.
SparseMatrix interior_selection(const PanelMesh& mesh, bool clamped) {
  Triplets entries;
  for (Index j = 0; j < mesh.nodes_along(1); ++j) {
    for (Index i = clamped ? 1 : 0; i < mesh.nodes_along(0); ++i) {
      for (int k = 0; k < shell::node_coordinates; ++k) {
        entries.push_back(triplet(shell::node_coordinates * mesh.node(i, j) + k, std::ssize(entries), 1));
      }
    }
  }
  return sparse_matrix(mesh.coordinate_count(), std::ssize(entries), entries);
}

/// The static shapes for `forces`, less what `basis` holds of them, and made orthogonal in K and M.
MatrixXd static_shapes(const ShiftedPencil& pencil, const SparseMatrix& stiffness, const SparseMatrix& mass,
                       const MatrixXd& basis, MatrixXd forces) {
  // Without the forces that the basis takes up, the answer is not lost beside a free panel's rigid motion.
  const MatrixXd inertia = mass * basis;
  forces -= inertia * solve(basis.transpose() * inertia, basis.transpose() * forces);
  const MatrixXd shapes =
      pencil.new_directions(basis, pencil.normalized(pencil.solve(forces)), 1e-4, forces.cols());
  if (shapes.cols() == 0) return shapes;
  const auto pairs =
      symmetric_eigenpairs(shapes.transpose() * (mass * shapes), shapes.transpose() * (stiffness * shapes));
  if (!pairs) throw std::runtime_error("a panel's static shapes have no stiffness");
  return (shapes * pairs->vectors * pairs->values.cwiseSqrt().cwiseInverse().asDiagonal())
      .rowwise()
      .reverse();
}

/// Notes the motions in the panel's frame that have a share in any of the global axes marked by `weights`.
void note_loaded(const Parallelogram& shape, const Vector3d& point, const Quantity3& weights,
                 int first_component, std::vector<PanelReduction::LoadedMotion>& loaded) {
  const Vector3d acts(weights[0].is_zero() ? 0 : 1, weights[1].is_zero() ? 0 : 1,
                      weights[2].is_zero() ? 0 : 1);
  const Vector3d local = shape.axes().cwiseAbs().transpose() * acts;
  for (int k = 0; k < 3; ++k) {
    if (local[k] > 1e-9) loaded.push_back({shape.locate(point), first_component + k});
  }
}

std::vector<PanelReduction::LoadedMotion> loaded_motions(const Model& model, const Panel& panel,
                                                         const VectorXd& p, bool for_loads) {
  const Parallelogram shape = Parallelogram::of(panel, p);
  std::vector<PanelReduction::LoadedMotion> loaded;
  for (const Mount& mount : model.mounts) {
    if (mount.on != panel.name && mount.to != panel.name) continue;
    note_loaded(shape, value_at(mount.at, p), mount.stiffness, 0, loaded);
    note_loaded(shape, value_at(mount.at, p), mount.rotational_stiffness, 3, loaded);
  }
  for (const Load& load : model.loads) {
    if (!for_loads || load.on != panel.name) continue;
    // Five points stand for a line.
    const Vector3d from = value_at(load.at, p);
    const Vector3d step = (value_at(load.along_to.value_or(load.at), p) - from) / 4;
    for (int k = 0; k < (load.along_to ? 5 : 1); ++k) {
      note_loaded(shape, from + k * step, load.force, 0, loaded);
      note_loaded(shape, from + k * step, load.moment, 3, loaded);
    }
  }
  return loaded;
}

}  // namespace

std::string PanelReduction::key() const {
  std::string text = fmt::format("panel {}: {} {} {}, {} x {}, t {}, nu {}, clamped {}, modes {}",
                                 method_version, mesh.edges(0, 0), mesh.edges(0, 1) + 0.0, mesh.edges(1, 1),
                                 mesh.elements[0], mesh.elements[1], thickness, poisson, clamped, modes);
  for (const auto& [place, component] : loaded)
    text += fmt::format(", {} at {} {}", component, place[0], place[1]);
  return text;
}

PanelReduction plan_reduction(const Model& model, const Panel& panel, const VectorXd& p,
                              const ReductionOptions& options) {
  // Twice the modes of interest keeps truncation from touching them, and 12 elements a mode resolves them.
  const int modes = panel.modes.value_or(std::max(24, 2 * options.modes_of_interest));
  const Parallelogram shape = Parallelogram::of(panel, p);
  return {
      .mesh = {shape.plane_edges(), panel.elements.value_or(shape.subdivide(std::max(288, 12 * modes), 4))},
      .thickness = panel.thickness.at(p),
      .poisson = panel.material.poisson.at(p),
      .clamped = panel.clamped_to.has_value(),
      .modes = modes,
      .loaded = loaded_motions(model, panel, p, options.for_loads)};
}

SparseMatrix unit_matrix(const ShellMatrices& matrices, const PanelReduction& plan, bool mass) {
  const auto factors =
      shell::factors({.young = {1}, .poisson = {plan.poisson}, .density = {1}}, plan.thickness);
  SparseMatrix sum(matrices[0].rows(), matrices[0].cols());
  for (int term = 0; term < shell::term_count; ++term) {
    if (shell::is_mass(term) == mass) sum += factors[term].coefficient() * matrices[term];
  }
  return sum;
}

ReducedPanel craig_bampton(const PanelReduction& plan) {
  constexpr Index rigid_size = ReducedPanel::rigid_size;
  const ShellMatrices matrices = assemble_shell(plan.mesh);
  const SparseMatrix interior = interior_selection(plan.mesh, plan.clamped);
  const SparseMatrix stiffness = interior.transpose() * unit_matrix(matrices, plan, false) * interior;
  const SparseMatrix mass = interior.transpose() * unit_matrix(matrices, plan, true) * interior;
  const MatrixXd rigid = plan.mesh.rigid_modes();

  // A free strip of length L and unit modulus and density first bends at about 40 t^2 / L^4.
  const double length = plan.mesh.edges.colwise().norm().maxCoeff();
  const ShiftedPencil pencil(stiffness, mass,
                             plan.clamped ? 0 : 40 * std::pow(plan.thickness / length / length, 2));
  const Index skipped = plan.clamped ? 0 : rigid_size;
  const MatrixXd modes = pencil.lowest_modes(plan.modes + skipped).vectors;

  MatrixXd forces(interior.cols(), std::ssize(plan.loaded));
  for (Index k = 0; k < forces.cols(); ++k) {
    const auto& [place, component] = plan.loaded[k];
    forces.col(k) =
        interior.transpose() * (plan.mesh.motion_at(place).transpose() * VectorXd::Unit(6, component));
  }
  const MatrixXd elastic = side_by_side(modes.rightCols(modes.cols() - skipped),
                                        static_shapes(pencil, stiffness, mass, modes, forces));

  ReducedPanel reduced{plan.mesh, modes.cols() - skipped, side_by_side(rigid, interior * elastic)};
  for (int term = 0; term < shell::term_count; ++term) {
    const MatrixXd product = reduced.basis.transpose() * (matrices[term] * reduced.basis);
    MatrixXd& projected = reduced.terms[term] = (product + product.transpose()) / 2;
    if (shell::is_mass(term)) continue;
    // Rigid motion strains nothing, and rounding must not tie the panel to the ground.
    projected.topRows(rigid_size).setZero();
    projected.leftCols(rigid_size).setZero();
  }
  return reduced;
}

}  // namespace flextune::fem
