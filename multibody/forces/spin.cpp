#include "multibody/forces/spin.hpp"

namespace flextune::multibody {
namespace {

class SpinForces : public Element {
 public:
  SpinForces(const Mechanism& mechanism, const Vector3d& spin)
      : Element({.is_symmetric = false}),
        mechanism_(&mechanism),
        coriolis_(2 * cross_matrix(spin)),
        centrifugal_(coriolis_ * coriolis_ / 4),
        accelerations_(VectorXd::Zero(mechanism.size())) {
    for (const Mechanism::Node& node : mechanism.nodes()) {
      const Index j = node.first;
      for (SparseMatrix::InnerIterator entry(mechanism.mass(), j); entry && entry.row() <= j; ++entry) {
        const Index i = entry.row();
        pairs_.push_back(i == j ? Footprint{j, j + 1, j + 2} : Footprint{i, i + 1, i + 2, j, j + 1, j + 2});
        masses_.push_back(entry.value());
      }
    }
  }

  [[nodiscard]] std::vector<Footprint> supports() const override { return pairs_; }

  void add_force(const State& state, VectorXd& force) const override {
    for (const auto& [first, reference, is_point] : mechanism_->nodes()) {
      accelerations_.segment<3>(first) =
          centrifugal_ * (reference + state.q.segment<3>(first)) + coriolis_ * state.v.segment<3>(first);
    }
    mechanism_->add_mass_times(state.load, accelerations_.data(), force.data());
  }

  void add_jacobian(const State& state, Jacobian& jacobian) const override {
    MatrixXd stiffness;
    MatrixXd damping;
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
      const auto fill = [&](MatrixXd& block, const Matrix3d& corner) {
        block.setZero(std::ssize(pairs_[k]), std::ssize(pairs_[k]));
        block.topRightCorner<3, 3>() = block.bottomLeftCorner<3, 3>() = state.load * masses_[k] * corner;
      };
      fill(stiffness, centrifugal_);
      fill(damping, coriolis_);
      jacobian.add(pairs_[k], stiffness, damping);
    }
  }

 private:
  const Mechanism* mechanism_;
  Matrix3d coriolis_;
  Matrix3d centrifugal_;
  /// The coordinates of each two nodes that share mass.
  std::vector<Footprint> pairs_;
  std::vector<double> masses_;
  mutable VectorXd accelerations_;
};

}  // namespace

std::unique_ptr<Element> spin_forces(const Mechanism& mechanism, const Vector3d& spin) {
  return std::make_unique<SpinForces>(mechanism, spin);
}

}  // namespace flextune::multibody
