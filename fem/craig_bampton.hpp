#pragma once

#include <string>
#include <vector>

#include "fem/shell_mesh.hpp"
#include "model/model.hpp"

namespace flextune::fem {

/// All that defines a reduced panel. Modulus and density are not among it, since they do not change a
/// panel's mode shapes; nor is the panel's place in space.
struct PanelReduction {
  /// One of the six motions of `PanelMesh::motion_at`, at a place (s, c).
  struct LoadedMotion {
    Vector2d place{};
    int component = 0;
  };

  PanelMesh mesh{};
  /// At these values the kept shapes are the mesh's own modes.
  double thickness = 0;
  double poisson = 0;
  bool clamped = true;
  int modes = 0;
  /// Each gets a static shape, which keeps the flexibility that truncating the modes would lose.
  std::vector<LoadedMotion> loaded{};

  /// A text that differs whenever the results would.
  [[nodiscard]] std::string key() const;
};

struct ReductionOptions {
  /// How many of the assembled structure's modes matter. It sets the default mesh and modes.
  int modes_of_interest = 0;
  /// Whether the points of the model's loads get static shapes, as those of its mounts do.
  bool for_loads = false;
};

/// The reduction of one of a model's panels at p, with the defaults filled in.
PanelReduction plan_reduction(const Model& model, const Panel& panel, const VectorXd& p,
                              const ReductionOptions& options = {});

/// The mesh's stiffness (or mass) for the plan's thickness and Poisson's ratio, with unit modulus and
/// density.
SparseMatrix unit_matrix(const ShellMatrices& matrices, const PanelReduction& plan, bool mass);

/// Craig-Bampton reduction: constraint modes of the interface, and normal modes with the interface held.
///
/// The interface is the clamped edge, which moves rigidly. Its constraint modes are therefore the rigid-body
/// modes, which are known exactly. A free panel keeps its free modes instead.
ReducedPanel craig_bampton(const PanelReduction& plan);

}  // namespace flextune::fem
