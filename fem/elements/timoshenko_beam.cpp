// A three-node Timoshenko beam, straight or curved. With t the tangent and theta the rotation, it stretches
// and shears by u' + t x theta, and twists and bends by theta'. Two Gauss points for those keep it from
// locking.
#include <cmath>

#include "fem/elements/element.hpp"

namespace flextune::fem {
namespace {

class TimoshenkoBeam : public Element {
 public:
  [[nodiscard]] ElementFields fields(const Eigen::Matrix3Xd& offsets, const MeshZone& zone) const override {
    return {field(offsets, zone, true), field(offsets, zone, false)};
  }

 private:
  [[nodiscard]] MatrixXd field(const Eigen::Matrix3Xd& offsets, const MeshZone& zone, bool of_strain) const {
    const std::vector<TabulatedPoint>& points = of_strain ? reduced_ : full_;
    MatrixXd result = MatrixXd::Zero(18, 6 * std::ssize(points));
    for (Index q = 0; q < std::ssize(points); ++q) {
      const ShapeValues& shapes = points[q].shapes;
      const Matrix3d jacobian = cell_jacobian(offsets, shapes, 1);
      const double length = jacobian.determinant();
      const Matrix3d frame = zone.frame(jacobian);
      const double scale = std::sqrt(points[q].weight * length);
      for (Index node = 0; node < 3; ++node) {
        auto block = result.block<6, 6>(6 * node, 6 * q);
        const double value = scale * shapes.values[node];
        block.topLeftCorner<3, 3>() = block.bottomRightCorner<3, 3>() =
            (of_strain ? scale * shapes.slopes(node, 0) / length : value) * frame;
        if (of_strain) block.bottomLeftCorner<3, 3>() = -value * cross_matrix(frame.col(0)) * frame;
      }
    }
    return result;
  }

  std::vector<TabulatedPoint> reduced_ = tabulated(CellShape::line, 2);
  std::vector<TabulatedPoint> full_ = tabulated(CellShape::line, 3);
};

}  // namespace

std::unique_ptr<Element> timoshenko_beam() { return std::make_unique<TimoshenkoBeam>(); }

}  // namespace flextune::fem
