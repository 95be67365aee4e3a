#include "model/geometry/mesh_locator.hpp"

#include <algorithm>

namespace flextune {
namespace {

/// Gauss-Newton on the distance. On a side of the cell that stops it, the search goes on along that side.
MeshPlace nearest_in_cell(const Mesh& mesh, Index index, const Vector3d& point) {
  const MeshCell& cell = mesh.cells[index];
  const ReferenceCell& reference = cell.reference();
  const Eigen::Matrix3Xd offsets = mesh.offsets(cell);
  const Vector3d target = point - mesh.nodes[cell.nodes[0]];
  MeshPlace best{.cell = index};
  Vector3d place = reference.middle();
  for (int iteration = 0; iteration < 20; ++iteration) {
    const ShapeValues shapes = reference.shape_values(place);
    const Vector3d gap = target - offsets.lazyProduct(shapes.values);
    if (gap.norm() < best.distance) best = {index, place, gap.norm()};
    const Matrix3d jacobian = cell_jacobian(offsets, shapes, reference.dimension);
    Vector3d step = jacobian.inverse() * gap;
    step.tail(3 - reference.dimension).setZero();
    Vector3d move = reference.clamped(place + step) - place;
    if ((move - step).norm() > 1e-12 && move.norm() > 1e-12) {
      const Vector3d direction = jacobian * move;
      move = reference.clamped(place + move * direction.dot(gap) / direction.squaredNorm()) - place;
    }
    if (!move.allFinite() || move.norm() < 1e-13) break;
    place += move;
  }
  return best;
}

}  // namespace

MeshLocator::MeshLocator(std::shared_ptr<const Mesh> mesh, const std::vector<std::string>& groups)
    : mesh_(std::move(mesh)) {
  for (const std::string& group : groups) {
    for (const Index cell : mesh_->groups.at(group)) {
      Eigen::AlignedBox3d box;
      for (const int node : mesh_->cells[cell].nodes) box.extend(mesh_->nodes[node]);
      // A curved cell bulges a little beyond its nodes.
      const Vector3d margin = 0.1 * box.sizes();
      entries_.push_back({cell, {box.min() - margin, box.max() + margin}});
    }
  }
  std::vector<std::pair<Index, Index>> ranges{{0, std::ssize(entries_)}};
  while (!ranges.empty()) {
    const auto [first, end] = ranges.back();
    ranges.pop_back();
    if (first == end) continue;
    Eigen::AlignedBox3d branch;
    for (Index k = first; k < end; ++k) branch.extend(entries_[k].own);
    Index axis = 0;
    branch.sizes().maxCoeff(&axis);
    const Index middle = (first + end) / 2;
    std::ranges::nth_element(entries_.begin() + first, entries_.begin() + middle, entries_.begin() + end, {},
                             [&](const Entry& entry) { return entry.own.center()[axis]; });
    entries_[middle].branch = branch;
    ranges.insert(ranges.end(), {{first, middle}, {middle + 1, end}});
  }
}

MeshPlace MeshLocator::nearest(const Vector3d& point) const {
  const auto branch_distance = [&](const std::pair<Index, Index>& range) {
    return range.first == range.second
               ? std::numeric_limits<double>::infinity()
               : entries_[(range.first + range.second) / 2].branch.exteriorDistance(point);
  };
  const double rounding = 1e-13 * entries_[entries_.size() / 2].branch.diagonal().norm();
  MeshPlace best;
  std::vector<std::pair<Index, Index>> ranges{{0, std::ssize(entries_)}};
  while (!ranges.empty() && best.distance > rounding) {
    const auto range = ranges.back();
    ranges.pop_back();
    if (branch_distance(range) >= best.distance) continue;
    const Index middle = (range.first + range.second) / 2;
    if (entries_[middle].own.exteriorDistance(point) < best.distance) {
      const MeshPlace found = nearest_in_cell(*mesh_, entries_[middle].cell, point);
      if (found.distance < best.distance) best = found;
    }
    std::pair<Index, Index> near{range.first, middle};
    std::pair<Index, Index> far{middle + 1, range.second};
    if (branch_distance(far) < branch_distance(near)) std::swap(near, far);
    ranges.insert(ranges.end(), {far, near});
  }
  return best;
}

}  // namespace flextune
