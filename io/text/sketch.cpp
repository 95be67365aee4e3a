#include "io/text/sketch.hpp"

#include <array>
#include <cmath>
#include <map>

namespace flextune::io {
namespace {

using Edge = std::pair<Index, Index>;

/// All but the edges between two faces that lie in about one plane.
std::vector<Edge> visible_edges(const Scene& scene) {
  std::map<Edge, Vector3d> edges;
  for (const Scene::Cell& cell : scene.cells) {
    const std::size_t count = cell.points.size();
    const auto corner = [&](std::size_t k) { return scene.points[cell.points[k % count]].position; };
    const Vector3d normal = (corner(1) - corner(0)).cross(corner(2) - corner(0)).normalized();
    for (std::size_t k = 0; k < (count == 2 ? 1 : count); ++k) {
      const auto [found, is_new] =
          edges.emplace(std::minmax(cell.points[k], cell.points[(k + 1) % count]), normal);
      if (!is_new && std::abs(found->second.dot(normal)) > 0.9) edges.erase(found);
    }
  }
  std::vector<Edge> visible;
  visible.reserve(edges.size());
  for (const auto& [edge, normal] : edges) visible.push_back(edge);
  return visible;
}

}  // namespace

std::string sketch(const Scene& scene, const Matrix3d& axes, int columns, int rows) {
  // A character has two dots across and four down, which are about equally far apart.
  constexpr std::array<std::array<int, 2>, 4> bits{{{1, 8}, {2, 16}, {4, 32}, {64, 128}}};
  const auto seen = [&](Index point) {
    return Vector2d(axes.col(0).dot(scene.points[point].position),
                    -axes.col(1).dot(scene.points[point].position));
  };
  Eigen::AlignedBox2d box;
  for (Index k = 0; k < std::ssize(scene.points); ++k) box.extend(seen(k));
  if (box.isEmpty() || box.sizes().isZero(0)) return "";
  const double scale = Vector2d(2 * columns - 1, 4 * rows - 1).cwiseQuotient(box.sizes()).minCoeff();
  std::vector<std::vector<int>> dots(std::lround(scale * box.sizes().y()) / 4 + 1);
  for (const auto& [from, to] : visible_edges(scene)) {
    const Vector2d start = scale * (seen(from) - box.min());
    const Vector2d way = scale * (seen(to) - seen(from));
    const long steps = 1 + std::lround(way.lpNorm<Eigen::Infinity>());
    for (long step = 0; step <= steps; ++step) {
      const Vector2d place = start + way * (static_cast<double>(step) / static_cast<double>(steps));
      const long x = std::lround(place.x());
      const long y = std::min(std::lround(place.y()), 4 * std::ssize(dots) - 1);
      std::vector<int>& row = dots[y / 4];
      row.resize(std::max(std::ssize(row), x / 2 + 1));
      row[x / 2] |= bits[y % 4][x % 2];
    }
  }
  std::string text;
  for (const std::vector<int>& row : dots) {
    // U+2800 and the dots, in UTF-8.
    for (const int cell : row)
      text += cell == 0 ? std::string(" ")
                        : std::string{'\xe2', static_cast<char>(0xa0 | cell >> 6),
                                      static_cast<char>(0x80 | (cell & 0x3f))};
    text += '\n';
  }
  return text;
}

}  // namespace flextune::io
