#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "model/geometry/mesh.hpp"

namespace flextune {

/// A material point of a mesh, and how far it is from the point that was looked for.
struct MeshPlace {
  Index cell = 0;
  Vector3d place = Vector3d::Zero();
  double distance = std::numeric_limits<double>::infinity();
};

/// Finds the nearest material point among some of a mesh's cells, through a tree of boxes.
class MeshLocator {
 public:
  MeshLocator(std::shared_ptr<const Mesh> mesh, const std::vector<std::string>& groups);

  [[nodiscard]] MeshPlace nearest(const Vector3d& point) const;

 private:
  /// The entries are a tree: the middle one of a range is its root, and `branch` holds the whole range.
  struct Entry {
    Index cell = 0;
    Eigen::AlignedBox3d own{};
    Eigen::AlignedBox3d branch{};
  };

  std::shared_ptr<const Mesh> mesh_;
  std::vector<Entry> entries_;
};

}  // namespace flextune
