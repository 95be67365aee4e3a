#pragma once

#include <vector>

#include "updating/modal/observed_mode.hpp"

namespace flextune::updating {

/// The modal assurance criterion |a^H b|^2 / (|a|^2 |b|^2), or 0 if either is zero.
double mac(const VectorXcd& a, const VectorXcd& b);

/// The part r = (I - B B^+) y of the measured unit shape y that the model's shapes B do not span.
///
/// For one shape, |r|^2 = 1 - MAC. Unlike that scalar, r has a slope at the answer, and gives an equation for
/// each sensor. For a cluster of close modes it compares subspaces, so it does not matter how they mix.
class ShapeResidual {
 public:
  /// `shapes` are those of the cluster, as the mode's sensors see them. It refers to the mode.
  ShapeResidual(const ObservedMode& mode, MatrixXcd shapes);

  [[nodiscard]] VectorXd values() const { return rows(residual_); }
  [[nodiscard]] double squares() const;
  [[nodiscard]] double freedom() const;
  /// From the derivatives of each shape, which may be off by any combination of the shapes.
  [[nodiscard]] MatrixXd jacobian(std::vector<MatrixXcd> slopes) const;

 private:
  [[nodiscard]] MatrixXd rows(const MatrixXcd& a) const {
    return mode_->is_complex ? real_rows(a) : a.real();
  }
  /// A test that gave only real parts is compared with the model's real part, at the reference's phase.
  [[nodiscard]] bool takes_real_part() const { return !mode_->is_complex && shapes_.cols() == 1; }

  const ObservedMode* mode_;
  MatrixXcd shapes_;
  MatrixXcd basis_;         // Q: orthonormal, and it spans B.
  MatrixXcd combinations_;  // T, with Q = B T.
  VectorXcd residual_;
};

/// The difference of the shapes, each scaled to 1 at the largest measured entry, and its derivative.
VectorXd entry_residual(const ObservedMode& mode, const VectorXcd& shape);
MatrixXd entry_jacobian(const ObservedMode& mode, const VectorXcd& shape, const MatrixXcd& slopes);

}  // namespace flextune::updating
