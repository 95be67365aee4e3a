#include "model/net.hpp"

namespace flextune {

std::vector<Net::Line> Net::lines(const VectorXd& p) const {
  const auto between = [&](int a, int b, double share) -> Vector3d {
    return (1 - share) * value_at(corners[a], p) + share * value_at(corners[b], p);
  };
  std::vector<Line> all;
  for (int k = 0; k <= meshes[1]; ++k) {
    all.push_back({between(0, 3, 1.0 * k / meshes[1]), between(1, 2, 1.0 * k / meshes[1]), meshes[0]});
  }
  for (int k = 0; k <= meshes[0]; ++k) {
    all.push_back({between(0, 1, 1.0 * k / meshes[0]), between(3, 2, 1.0 * k / meshes[0]), meshes[1]});
  }
  return all;
}

}  // namespace flextune
