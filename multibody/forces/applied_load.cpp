#include "multibody/forces/applied_load.hpp"

namespace flextune::multibody {
namespace {

/// A force does the work `work_`. A moment m acts as the forces m x a / 2 on each of three orthonormal axes
/// a.
class AppliedLoad : public Element {
 public:
  AppliedLoad(const Load& load, const Part& part, const VectorXd& p, Mechanism& mechanism)
      : pulse_(load.pulse), moment_(value_at(load.moment, p)) {
    for (const auto& [at, share] : load_points(load, p)) {
      work_ += part.displacement(at, share * value_at(load.force, p));
      if (moment_.isZero(0)) continue;
      for (const Vector& axis : part.axes(at, mechanism).axis) axes_.emplace_back(axis, share / 2);
    }
  }

  void add_force(const State& state, VectorXd& force) const override {
    const double factor = level(state);
    work_.add_gradient(state.q, -factor, force);
    for (const auto& [axis, share] : axes_)
      axis.apply(-factor * share * moment_.cross(axis.at(state.q)), force);
  }

  void add_jacobian(const State& state, ForceJacobian& jacobian) const override {
    const Matrix3d turn = -level(state) * cross_matrix(moment_);
    for (const auto& [axis, share] : axes_) {
      for (const auto& [row, row_weight] : axis.nodes) {
        for (const auto& [column, column_weight] : axis.nodes) {
          for (int k = 0; k < 9; ++k) {
            jacobian.stiffness.push_back(triplet(row + k % 3, column + k / 3,
                                                 share * row_weight * column_weight * turn(k % 3, k / 3)));
          }
        }
      }
    }
  }

 private:
  [[nodiscard]] double level(const State& state) const {
    return pulse_.is_active(state.interval) ? pulse_.level(state.time) : 0;
  }

  Pulse pulse_;
  Vector3d moment_;
  Quadratic work_;
  std::vector<std::pair<Vector, double>> axes_;
};

}  // namespace

std::unique_ptr<Element> applied_load(const Load& load, const Part& part, const VectorXd& p,
                                      Mechanism& mechanism) {
  return std::make_unique<AppliedLoad>(load, part, p, mechanism);
}

}  // namespace flextune::multibody
