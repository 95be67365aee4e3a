#pragma once

#include <array>
#include <vector>

#include "model/parts.hpp"

namespace flextune {

/// Straight cables between opposite sides of a quadrilateral, evenly spaced, and knotted where they cross.
struct Net : FlexiblePart {
  struct Line {
    Vector3d from{};
    Vector3d to{};
    int meshes = 1;
  };

  /// In order around it.
  std::array<Quantity3, 4> corners{};
  /// Along the side from the first corner to the second, and along that from the second to the third.
  Subdivision meshes{1, 1};
  /// From knot to knot.
  int elements = 1;
  Material material{};
  Section section{};

  [[nodiscard]] std::vector<Line> lines(const VectorXd& p) const;
};

}  // namespace flextune
