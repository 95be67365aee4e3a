#include "multibody/solver/equations_of_motion.hpp"

#include <algorithm>
#include <cmath>

namespace flextune::multibody {

ConstrainedSolver::Solution accelerations(const Mechanism& mechanism, const State& state) {
  ConstrainedSolver solver;
  if (!solver.factorize(mechanism.mass(), mechanism.constraint_jacobian(state.q))) {
    throw IntegrationFailure("a part can move without inertia");
  }
  // Twice differentiated, a constraint reads G v' = -v^T H v.
  VectorXd curvature(mechanism.constraints().size());
  for (Index k = 0; k < curvature.size(); ++k) {
    curvature[k] = -dot(mechanism.constraints()[k].hessian_times(state.v), state.v);
  }
  return solver.refine(mechanism.mass(), -mechanism.force(state), curvature);
}

EquationsOfMotion::EquationsOfMotion(const Mechanism& mechanism, const Accuracy& accuracy)
    : mechanism_(&mechanism),
      accuracy_(accuracy),
      n_(mechanism.size()),
      m_(std::ssize(mechanism.constraints())) {}

EquationsOfMotion::Start EquationsOfMotion::begin_interval(const State& state) {
  state_ = state;
  const auto [acceleration, multipliers] = accelerations(*mechanism_, state);
  Start start{VectorXd::Zero(size()), VectorXd::Zero(size())};
  start.y.head(2 * n_) << state.q, state.v;
  start.y.segment(2 * n_, m_) = multipliers;
  start.rate.head(2 * n_) << state.v, acceleration;
  return start;
}

const State& EquationsOfMotion::state(double time, const VectorView& y) {
  state_.time = time;
  state_.q = y.head(n_);
  state_.v = y.segment(n_, n_);
  return state_;
}

void EquationsOfMotion::residual(double time, const VectorView& y, const VectorView& rate,
                                 VectorView& residual) {
  const State& now = state(time, y);
  VectorXd kinematic = rate.head(n_) - now.v;
  VectorXd balance = mechanism_->force(now);
  balance.noalias() += mechanism_->mass().transpose() * rate.segment(n_, n_);
  for (Index k = 0; k < m_; ++k) {
    const Quadratic& constraint = mechanism_->constraints()[k];
    constraint.add_gradient(now.q, y[2 * n_ + k], balance);
    constraint.add_gradient(now.q, y[2 * n_ + m_ + k], kinematic);
    residual[2 * n_ + k] = constraint.at(now.q);
    residual[2 * n_ + m_ + k] = constraint.rate(now.q, now.v);
  }
  residual.head(2 * n_) << kinematic, balance;
}

bool EquationsOfMotion::factorize(double time, double cj, const VectorView& y) {
  const State& now = state(time, y);
  const ForceJacobian jacobian = mechanism_->jacobian(now, y.segment(2 * n_, m_));
  cj_ = cj;
  gradients_ = mechanism_->constraint_jacobian(now.q);
  momentum_matrix_ = cj * mechanism_->mass() + sparse_matrix(n_, n_, jacobian.damping);
  if (m_ > 0) {
    // The shift lets constraints be redundant.
    projection_.setShift(1e-12).compute(gradients_ * gradients_.transpose());
    if (projection_.info() != Eigen::Success) return false;
  }
  // Only dampers and moments make the matrix unsymmetric, and by far less than cj^2 M.
  const SparseMatrix condensed = cj * momentum_matrix_ + sparse_matrix(n_, n_, jacobian.stiffness);
  return positions_.factorize(0.5 * (condensed + SparseMatrix(condensed.transpose())), gradients_);
}

// The first equation gives dv = cj dq + G^T dmu - b1. With it, the last gives dmu, and the middle two are a
// system in the positions alone. The change of G v with q is left out: it is smaller than cj G by the angle
// turned in one step.
void EquationsOfMotion::solve(VectorView& b) {
  auto dq = b.head(n_);
  auto dv = b.segment(n_, n_);
  auto dlambda = b.segment(2 * n_, m_);
  auto dmu = b.tail(m_);
  if (m_ > 0) dmu = projection_.solve(VectorXd(dmu - cj_ * dlambda + gradients_ * dq));
  const VectorXd slip = gradients_.transpose() * dmu - dq;
  const auto [x, multipliers] = positions_.solve(dv - momentum_matrix_ * slip, dlambda);
  dq = x;
  dv = cj_ * x + slip;
  dlambda = multipliers;
}

void EquationsOfMotion::error_weights(const VectorView& y, double step, VectorView& weights) {
  amplitude_ = std::max(amplitude_, y.head(n_).cwiseAbs().maxCoeff());
  const double allowed =
      accuracy_.tolerance * std::min(std::max(amplitude_, accuracy_.floor), accuracy_.ceiling);
  // IDA averages over all unknowns, but only the positions are in its error test.
  const double weight = std::sqrt(static_cast<double>(size()) / static_cast<double>(n_)) / allowed;
  weights.head(n_).setConstant(weight);
  // The Newton test weighs the rest too. A velocity counts by the way that it makes in a step, and the
  // multipliers follow from the motion, so they do not count.
  weights.segment(n_, n_).setConstant(weight * step);
  weights.tail(2 * m_).setConstant(1e-100);
}

}  // namespace flextune::multibody
