// Reissner-Mindlin shells of six and nine nodes, flat or curved.
//
// With x the surface, n its normal, u the displacement and d = theta x n the normal's change, the covariant
// strains are  e_ab = sym(x_,a . u_,b),  k_ab = sym(x_,a . d_,b + n_,a . u_,b)  and  g_a = x_,a . d + n .
// u_,a. Each element has its own normals at its nodes, so shells may meet at folds and in T-junctions. The
// rotation about the normal strains none of these. It is tied to half the curl of u by a drilling stiffness
// of the size of the bending stiffness, which is too small to lock.
#include <cmath>

#include "fem/elements/assumed_strain.hpp"

namespace flextune::fem {
namespace {

using Eigen::Matrix3Xd;

constexpr Index membrane = 0;
constexpr Index bending = 3;
constexpr Index shear = 6;
constexpr Index drilling = 8;
constexpr Index strain_count = 9;

/// The covariant e, k and g at a place, as columns.
MatrixXd covariant_strains(const Matrix3Xd& offsets, const Matrix3Xd& normals, const ShapeValues& shapes) {
  const Matrix3d x = offsets.lazyProduct(shapes.slopes);
  // The first normal is taken off, so that a flat element's curvature is exactly zero.
  const Matrix3d n_slopes = (normals.colwise() - normals.col(0)).lazyProduct(shapes.slopes);
  const Vector3d n = normals.lazyProduct(shapes.values);
  MatrixXd strains = MatrixXd::Zero(6 * offsets.cols(), drilling);
  for (Index node = 0; node < offsets.cols(); ++node) {
    const double r = shapes.slopes(node, 0);
    const double s = shapes.slopes(node, 1);
    const auto symmetric = [&](const Matrix3d& vectors) {
      Matrix3d columns;
      columns << r * vectors.col(0), s * vectors.col(1), r * vectors.col(1) + s * vectors.col(0);
      return columns;
    };
    const Matrix3d turned = cross_matrix(normals.col(node)) * x;
    strains.block<3, 3>(6 * node, membrane) = symmetric(x);
    strains.block<3, 3>(6 * node, bending) = symmetric(n_slopes);
    strains.block<3, 3>(6 * node + 3, bending) = symmetric(turned);
    strains.block<3, 2>(6 * node, shear) << r * n, s * n;
    strains.block<3, 2>(6 * node + 3, shear) = shapes.values[node] * turned.leftCols<2>();
  }
  return strains;
}

/// The components from `first` on, at every quadrature point.
MatrixXd interpolated(const AssumedStrain& assumed, const Matrix3Xd& offsets, const Matrix3Xd& normals,
                      Index first) {
  const Index components = assumed.weights.rows() / std::ssize(assumed.ties);
  MatrixXd samples(6 * offsets.cols(), assumed.weights.rows());
  for (Index tie = 0; tie < std::ssize(assumed.ties); ++tie) {
    samples.middleCols(components * tie, components) =
        covariant_strains(offsets, normals, assumed.ties[tie]).middleCols(first, components);
  }
  return samples * assumed.weights;
}

/// The matrix that takes a row of rr, ss and 2 rs to one of xx, yy and 2 xy. `p` is d(r, s) / d(x, y).
Matrix3d tensor_transform(const Matrix3d& p) {
  return Matrix3d{{p(0, 0) * p(0, 0), p(0, 1) * p(0, 1), 2 * p(0, 0) * p(0, 1)},
                  {p(1, 0) * p(1, 0), p(1, 1) * p(1, 1), 2 * p(1, 0) * p(1, 1)},
                  {p(0, 0) * p(1, 0), p(0, 1) * p(1, 1), p(0, 0) * p(1, 1) + p(1, 0) * p(0, 1)}};
}

/// A triangle has slightly too few rotations for its tied shear, and locks when it is extremely thin. So its
/// shear stiffness is held to 1000 times its bending stiffness over its area, where shear is negligible in
/// any case.
double triangle_shear_scale(const MeshZone& zone, double area) {
  const VectorXd stiffness = zone.section_matrix(false).diagonal();
  return std::sqrt(std::min(1.0, 1000 * stiffness.segment<2>(bending).maxCoeff() /
                                     (area * stiffness.segment<2>(shear).minCoeff())));
}

class MitcShell : public Element {
 public:
  explicit MitcShell(CellShape shape)
      : points_(tabulated(shape, 3)),
        shear_(assumed_shear(shape, points_)),
        membrane_(assumed_membrane(shape, points_)) {
    for (const Vector3d& place : reference_cell(shape).places)
      at_nodes_.push_back(reference_cell(shape).shape_values(place));
  }

  [[nodiscard]] ElementFields fields(const Matrix3Xd& offsets, const MeshZone& zone) const override {
    Matrix3Xd normals(3, offsets.cols());
    for (Index node = 0; node < offsets.cols(); ++node)
      normals.col(node) = cell_jacobian(offsets, at_nodes_[node], 2).col(2);
    // A flat element has no membrane locking, and with its own strain it passes the patch test in any shape.
    const bool is_flat = (normals.colwise() - normals.col(0)).isZero(1e-6);
    const MatrixXd tied_membrane = is_flat ? MatrixXd() : interpolated(membrane_, offsets, normals, membrane);
    double area = 0;
    for (const TabulatedPoint& point : points_)
      area += point.weight * cell_jacobian(offsets, point.shapes, 2).determinant();

    MatrixXd tied_shear = interpolated(shear_, offsets, normals, shear);
    if (offsets.cols() == 6) tied_shear *= triangle_shear_scale(zone, area);

    const Index count = std::ssize(points_);
    ElementFields result{MatrixXd(6 * offsets.cols(), strain_count * count),
                         MatrixXd::Zero(6 * offsets.cols(), 6 * count)};
    for (Index q = 0; q < count; ++q) {
      const ShapeValues& shapes = points_[q].shapes;
      const Matrix3d jacobian = cell_jacobian(offsets, shapes, 2);
      const Matrix3d frame = zone.frame(jacobian);
      const Matrix3d to_local = jacobian.inverse() * frame;
      const double scale = std::sqrt(points_[q].weight * jacobian.determinant());
      const Matrix3d transform = scale * tensor_transform(to_local);

      MatrixXd covariant = covariant_strains(offsets, normals, shapes);
      if (!is_flat) covariant.middleCols<3>(membrane) = tied_membrane.middleCols<3>(3 * q);
      auto strains = result.strains.middleCols<strain_count>(strain_count * q);
      for (const Index first : {membrane, bending})
        strains.middleCols<3>(first) = covariant.middleCols<3>(first).lazyProduct(transform);
      strains.middleCols<2>(shear) =
          tied_shear.middleCols<2>(2 * q).lazyProduct(scale * to_local.topLeftCorner<2, 2>());
      for (Index node = 0; node < offsets.cols(); ++node) {
        const Vector3d gradient = scale * shapes.slopes.row(node) * to_local;
        const double value = scale * shapes.values[node];
        strains.block<6, 1>(6 * node, drilling)
            << (gradient.y() * frame.col(0) - gradient.x() * frame.col(1)) / 2,
            value * frame.col(2);
        result.velocities.block<3, 3>(6 * node, 6 * q).diagonal().setConstant(value);
        result.velocities.block<3, 3>(6 * node + 3, 6 * q + 3) = value * cross_matrix(normals.col(node));
      }
      strains.col(drilling) /= std::sqrt(area);
    }
    return result;
  }

 private:
  std::vector<TabulatedPoint> points_;
  AssumedStrain shear_;
  AssumedStrain membrane_;
  std::vector<ShapeValues> at_nodes_;
};

}  // namespace

std::unique_ptr<Element> mitc_shell(CellShape shape) { return std::make_unique<MitcShell>(shape); }

}  // namespace flextune::fem
