#include "multibody/parts/plate_element.hpp"

#include <Eigen/LU>
#include <cmath>

#include "model/geometry/quadrature.hpp"

namespace flextune::multibody {
namespace {

/// A derivative of the cubics that go with the value and slope at 0, and the value and slope at 1.
Eigen::Vector4d hermite(double x, int order) {
  static const Eigen::Matrix4d coefficients{{1, 0, -3, 2}, {0, 1, -2, 1}, {0, 0, 3, -2}, {0, 0, -1, 1}};
  const std::array<Eigen::Vector4d, 3> powers{
      {{1, x, x * x, x * x * x}, {0, 1, 2 * x, 3 * x * x}, {0, 0, 2, 6 * x}}};
  return coefficients * powers[order];
}

}  // namespace

PlateRow plate_shape(const Vector2d& sc, int order_s, int order_c) {
  const Eigen::Vector4d along_s = hermite(sc[0], order_s);
  const Eigen::Vector4d along_c = hermite(sc[1], order_c);
  PlateRow row;
  for (int corner = 0; corner < 4; ++corner) {
    for (int k = 0; k < 4; ++k) {
      row[4 * corner + k] = along_s[2 * (corner % 2) + k % 2] * along_c[2 * (corner / 2) + k / 2];
    }
  }
  return row;
}

/// At each Gauss point: the tangents, the strains (exx, eyy, gxy), and the forces times the point's area.
struct PlateElements::Membrane {
  Nodal tangent_x;
  Nodal tangent_y;
  Nodal strain;
  Nodal force;
};

PlateElements::PlateElements(const Parallelogram& shape, const PlateSection& section,
                             std::vector<PlateNodes> elements)
    : elements_(std::move(elements)), axes_(shape.axes()) {
  const double nu = section.poisson;
  stiffness_ = section.young * section.thickness / (1 - nu * nu) *
               Matrix3d{{1, nu, 0}, {nu, 1, 0}, {0, 0, (1 - nu) / 2}};
  const Matrix3d rigidity = std::pow(section.thickness, 2) / 12 * stiffness_;
  const Eigen::Matrix2d to_natural = shape.plane_edges().inverse();  // d(s, c) / d(x, y)
  for (int point = 0; point < 16; ++point) {
    const QuadraturePoint& s = gauss_rule_4[point % 4];
    const QuadraturePoint& c = gauss_rule_4[point / 4];
    const auto n = [&](int order_s, int order_c) { return plate_shape({s.x, c.x}, order_s, order_c); };
    const auto second = [&](int i, int j) -> PlateRow {
      const Vector2d a = to_natural.col(i);
      const Vector2d b = to_natural.col(j);
      return a[0] * b[0] * n(2, 0) + (a[0] * b[1] + a[1] * b[0]) * n(1, 1) + a[1] * b[1] * n(0, 2);
    };
    areas_[point] = s.weight * c.weight * shape.area();
    slope_x_.row(point) = to_natural(0, 0) * n(1, 0) + to_natural(1, 0) * n(0, 1);
    slope_y_.row(point) = to_natural(0, 1) * n(1, 0) + to_natural(1, 1) * n(0, 1);
    Eigen::Matrix<double, 3, 16> curvature;
    curvature << second(0, 0), second(1, 1), 2 * second(0, 1);
    mass_ += areas_[point] * section.density * section.thickness * n(0, 0).transpose() * n(0, 0);
    bending_ += areas_[point] * curvature.transpose() * rigidity * curvature;
  }
}

PlateElements::Nodal PlateElements::gather(const PlateNodes& nodes, const VectorXd& q) {
  Nodal displacement;
  for (int k = 0; k < 16; ++k) displacement.row(k) = q.segment<3>(nodes[k]);
  // A translation strains nothing; taking it out keeps the digits of a plate that has travelled far.
  const Eigen::RowVector3d translation = displacement.row(0);
  for (int corner = 0; corner < 16; corner += 4) displacement.row(corner) -= translation;
  return displacement;
}

PlateElements::Membrane PlateElements::membrane(const Nodal& displacement) const {
  const Nodal u_x = slope_x_.lazyProduct(displacement);
  const Nodal u_y = slope_y_.lazyProduct(displacement);
  Membrane state{u_x.rowwise() + axes_.col(0).transpose(), u_y.rowwise() + axes_.col(1).transpose(), {}, {}};
  state.strain.col(0) = u_x * axes_.col(0) + u_x.cwiseAbs2().rowwise().sum() / 2;
  state.strain.col(1) = u_y * axes_.col(1) + u_y.cwiseAbs2().rowwise().sum() / 2;
  state.strain.col(2) = u_y * axes_.col(0) + u_x.cwiseProduct(state.tangent_y).rowwise().sum();
  state.force = areas_.matrix().asDiagonal() * state.strain.lazyProduct(stiffness_);
  return state;
}

void PlateElements::add_force(const State& state, VectorXd& force) const {
  for (const PlateNodes& nodes : elements_) {
    const Nodal displacement = gather(nodes, state.q);
    const auto [r_x, r_y, strain, n] = membrane(displacement);
    const Nodal traction_x = n.col(0).asDiagonal() * r_x + n.col(2).asDiagonal() * r_y;
    const Nodal traction_y = n.col(2).asDiagonal() * r_x + n.col(1).asDiagonal() * r_y;
    const Nodal nodal = bending_.lazyProduct(displacement) + slope_x_.transpose().lazyProduct(traction_x) +
                        slope_y_.transpose().lazyProduct(traction_y);
    for (int k = 0; k < 16; ++k) force.segment<3>(nodes[k]) += nodal.row(k);
  }
}

void PlateElements::add_jacobian(const State& state, ForceJacobian& jacobian) const {
  for (const PlateNodes& nodes : elements_) {
    const auto [r_x, r_y, strain, n] = membrane(gather(nodes, state.q));
    // The strains' derivatives: a block of 16 rows for each strain, and of 16 columns for each of x, y and z.
    MatrixXd b(48, 48);
    for (Index k = 0; k < 3; ++k) {
      b.middleCols<16>(16 * k) << r_x.col(k).asDiagonal() * slope_x_, r_y.col(k).asDiagonal() * slope_y_,
          r_x.col(k).asDiagonal() * slope_y_ + r_y.col(k).asDiagonal() * slope_x_;
    }
    MatrixXd stresses = MatrixXd::Zero(48, 48);
    for (Index i = 0; i < 3; ++i) {
      for (Index j = 0; j < 3; ++j) {
        stresses.middleRows<16>(16 * i) +=
            (stiffness_(i, j) * areas_).matrix().asDiagonal() * b.middleRows<16>(16 * j);
      }
    }
    MatrixXd tangent = b.transpose() * stresses;
    const PlateMatrix along_x = n.col(0).asDiagonal() * slope_x_ + n.col(2).asDiagonal() * slope_y_;
    const PlateMatrix along_y = n.col(2).asDiagonal() * slope_x_ + n.col(1).asDiagonal() * slope_y_;
    const PlateMatrix isotropic = bending_ + slope_x_.transpose() * along_x + slope_y_.transpose() * along_y;
    for (Index k = 0; k < 3; ++k) tangent.block<16, 16>(16 * k, 16 * k) += isotropic;
    for (int j = 0; j < 48; ++j) {
      for (int i = 0; i < 48; ++i) {
        jacobian.stiffness.push_back(triplet(nodes[i % 16] + i / 16, nodes[j % 16] + j / 16, tangent(i, j)));
      }
    }
  }
}

double PlateElements::stored_energy(const VectorXd& q) const {
  double energy = 0;
  for (const PlateNodes& nodes : elements_) {
    const Nodal displacement = gather(nodes, q);
    const Membrane state = membrane(displacement);
    energy += state.strain.cwiseProduct(state.force).sum() +
              displacement.cwiseProduct(bending_ * displacement).sum();
  }
  return energy / 2;
}

}  // namespace flextune::multibody
