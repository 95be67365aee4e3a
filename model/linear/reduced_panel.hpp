#pragma once

#include "model/geometry/parallelogram.hpp"
#include "model/linear/shell_terms.hpp"

namespace flextune {

/// The nodes of a regular mesh of nine-node quadrilaterals on a parallelogram, in the panel's frame P.
/// They are numbered along the span first.
struct PanelMesh {
  /// The columns are the span and the chord.
  Eigen::Matrix2d edges{};
  Subdivision elements{};

  [[nodiscard]] Index nodes_along(int side) const { return 2 * Index{elements[side]} + 1; }
  [[nodiscard]] Index node(Index along_span, Index along_chord) const {
    return along_span + nodes_along(0) * along_chord;
  }
  [[nodiscard]] Index node_count() const { return nodes_along(0) * nodes_along(1); }
  [[nodiscard]] Index coordinate_count() const { return shell::node_coordinates * node_count(); }

  /// The 6 x coordinate_count() matrix that gives displacement and rotation in P at the place (s, c).
  [[nodiscard]] SparseMatrix motion_at(const Vector2d& sc) const;
  /// The nodal coordinates for unit translations and rotations of P, one to a column.
  [[nodiscard]] MatrixXd rigid_modes() const;
};

/// A panel reduced by Craig-Bampton. Its first six coordinates translate and rotate the frame P. The others
/// are amplitudes of elastic shapes: first `normal_modes` modes, then static shapes for points that bear
/// forces. Material and thickness are still free: they enter through `shell::factors`.
struct ReducedPanel {
  static constexpr Index rigid_size = 6;

  PanelMesh mesh{};
  Index normal_modes = 0;
  /// The nodal coordinates of each reduced coordinate.
  MatrixXd basis{};
  shell::Terms<MatrixXd> terms{};

  [[nodiscard]] Index size() const { return basis.cols(); }
  [[nodiscard]] Index elastic_size() const { return size() - rigid_size; }
};

}  // namespace flextune
