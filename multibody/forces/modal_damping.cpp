#include "multibody/forces/modal_damping.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace flextune::multibody {
namespace {

class ModalDamping : public Element {
 public:
  explicit ModalDamping(const BendingModes& modes) : normal_(modes.normal), deflections_(modes.deflections) {
    const auto pairs = symmetric_eigenpairs(modes.stiffness, modes.mass);
    if (!pairs) throw std::runtime_error("a damped panel has no mass");
    // The integrator itself damps the modes above these, whose periods it does not resolve.
    constexpr Index most_modes = 48;
    const Index count = std::min(most_modes, pairs->values.size() - modes.rigid_modes);
    to_modal_ = (modes.mass * pairs->vectors.middleCols(modes.rigid_modes, count)).transpose();
    coefficients_.resize(count);
    for (Index k = 0; k < count; ++k) {
      const double ratio = modes.damping_ratios[std::min(k, std::ssize(modes.damping_ratios) - 1)];
      coefficients_[k] = 2 * ratio * std::sqrt(pairs->values[modes.rigid_modes + k]);
    }
  }

  void add_force(const State& state, VectorXd& force) const override {
    const Vector3d normal = normal_.at(state.q);
    const Vector3d normal_rate = normal_.change(state.v);
    VectorXd rates(deflections_.size());
    for (Index k = 0; k < rates.size(); ++k) {
      rates[k] = normal.dot(deflections_[k].change(state.v)) + normal_rate.dot(deflections_[k].at(state.q));
    }
    const VectorXd resistance = to_modal_.transpose() * coefficients_.cwiseProduct(to_modal_ * rates);
    Vector3d on_normal = Vector3d::Zero();
    for (Index k = 0; k < rates.size(); ++k) {
      deflections_[k].apply(resistance[k] * normal, force);
      on_normal += resistance[k] * deflections_[k].at(state.q);
    }
    normal_.apply(on_normal, force);
  }

  void add_jacobian(const State& /*state*/, ForceJacobian& /*jacobian*/) const override {}

 private:
  Vector normal_;
  std::vector<Vector> deflections_;
  MatrixXd to_modal_;
  VectorXd coefficients_;  // 2 zeta omega
};

}  // namespace

std::unique_ptr<Element> modal_damping(const BendingModes& modes) {
  return std::make_unique<ModalDamping>(modes);
}

}  // namespace flextune::multibody
