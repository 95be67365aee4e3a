#include "updating/modal/shape_residual.hpp"

#include <utility>

namespace flextune::updating {
namespace {

Index largest_entry(const ObservedMode& mode) {
  Index largest = 0;
  mode.shape.cwiseAbs2().maxCoeff(&largest);
  return largest;
}

}  // namespace

double mac(const VectorXcd& a, const VectorXcd& b) {
  const double scale = a.squaredNorm() * b.squaredNorm();
  return scale > 0 ? std::norm(a.dot(b)) / scale : 0;
}

ShapeResidual::ShapeResidual(const ObservedMode& mode, MatrixXcd shapes)
    : mode_(&mode), shapes_(std::move(shapes)), basis_(shapes_), residual_(mode.shape) {
  if (takes_real_part()) basis_ = (shapes_ * std::conj(shapes_(mode.reference, 0))).real().cast<Complex>();
  // Gram-Schmidt. What the sensors can hardly tell from the other shapes adds no direction.
  const double negligible = 1e-3 * basis_.colwise().norm().maxCoeff();
  combinations_ = MatrixXcd::Identity(basis_.cols(), basis_.cols());
  for (Index k = 0; k < basis_.cols(); ++k) {
    for (Index earlier = 0; earlier < k; ++earlier) {
      const Complex share = basis_.col(earlier).dot(basis_.col(k));
      basis_.col(k) -= share * basis_.col(earlier);
      combinations_.col(k) -= share * combinations_.col(earlier);
    }
    const double length = basis_.col(k).norm();
    const double scale = length > negligible ? 1 / length : 0;
    basis_.col(k) *= scale;
    combinations_.col(k) *= scale;
    residual_ -= basis_.col(k).dot(mode.shape) * basis_.col(k);
  }
}

double ShapeResidual::squares() const {
  return mode_->is_complex ? residual_.squaredNorm() : residual_.real().squaredNorm();
}

double ShapeResidual::freedom() const {
  return (mode_->is_complex ? 2 : 1) *
         (static_cast<double>(basis_.rows()) - std::round(basis_.squaredNorm()));
}

MatrixXd ShapeResidual::jacobian(std::vector<MatrixXcd> slopes) const {
  if (takes_real_part()) {
    const Index reference = mode_->reference;
    const MatrixXcd product = slopes[0] * std::conj(shapes_(reference, 0)) +
                              shapes_.lazyProduct(slopes[0].row(reference).conjugate());
    slopes[0] = product.real().cast<Complex>();
  }
  // dr = -(I - B B^+) dB B^+ y - (B^+)^H dB^H r, where B^+ = T Q^H.
  const VectorXcd amounts = combinations_.lazyProduct(basis_.adjoint().lazyProduct(mode_->shape));
  MatrixXcd moved = MatrixXcd::Zero(basis_.rows(), slopes[0].cols());
  MatrixXcd tilt(basis_.cols(), slopes[0].cols());
  for (Index k = 0; k < basis_.cols(); ++k) {
    moved += amounts[k] * slopes[k];
    tilt.row(k) = residual_.adjoint().lazyProduct(slopes[k]).conjugate();
  }
  const MatrixXcd inside = basis_.adjoint().lazyProduct(moved) - combinations_.adjoint().lazyProduct(tilt);
  return rows(basis_.lazyProduct(inside) - moved);
}

VectorXd entry_residual(const ObservedMode& mode, const VectorXcd& shape) {
  const Index k = largest_entry(mode);
  const MatrixXcd difference = shape / shape[k] - mode.shape / mode.shape[k];
  return mode.is_complex ? real_rows(difference) : difference.real();
}

MatrixXd entry_jacobian(const ObservedMode& mode, const VectorXcd& shape, const MatrixXcd& slopes) {
  const Index k = largest_entry(mode);
  const MatrixXcd jacobian = (slopes - (shape / shape[k]).lazyProduct(slopes.row(k))) / shape[k];
  return mode.is_complex ? real_rows(jacobian) : jacobian.real();
}

}  // namespace flextune::updating
