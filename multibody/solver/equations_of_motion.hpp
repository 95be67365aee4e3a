#pragma once

#include "multibody/mechanism.hpp"
#include "multibody/solver/constrained_solver.hpp"
#include "multibody/solver/ida.hpp"

namespace flextune::multibody {

/// A mechanism in the stabilised index-2 form of Gear, Gupta and Leimkuhler, for y = (q, v, lambda, mu):
///
///     q' - v + G^T mu = 0,    M v' + f(t, q, v) + G^T lambda = 0,    g(q) = 0,    G v = 0.
///
/// Both positions and velocities meet the constraints, so neither drifts.
class EquationsOfMotion : public Dae {
 public:
  /// The error allowed in a step is `tolerance` times the largest displacement so far, held between `floor`
  /// and `ceiling`. So a motion of microns is followed as closely as one of metres.
  struct Accuracy {
    double tolerance = 0;
    double floor = 0;
    double ceiling = 0;
  };

  struct Start {
    VectorXd y{};
    VectorXd rate{};
  };

  EquationsOfMotion(const Mechanism& mechanism, const Accuracy& accuracy);

  [[nodiscard]] Index size() const { return 2 * n_ + 2 * m_; }
  /// The accelerations and multipliers that go with a state, whose `interval` holds from then on.
  Start begin_interval(const State& state);
  [[nodiscard]] const State& state(double time, const VectorView& y);

  void residual(double time, const VectorView& y, const VectorView& rate, VectorView& residual) override;
  bool factorize(double time, double cj, const VectorView& y) override;
  void solve(VectorView& b) override;
  void error_weights(const VectorView& y, double step, VectorView& weights) override;

 private:
  const Mechanism* mechanism_;
  Accuracy accuracy_;
  Index n_;
  Index m_;
  State state_;
  double amplitude_ = 0;

  // Of the last factorisation.
  double cj_ = 0;
  SparseMatrix gradients_;
  SparseMatrix momentum_matrix_;  // cj M + C
  ConstrainedSolver positions_;
  Eigen::SimplicialLDLT<SparseMatrix> projection_;  // Of G G^T.
};

/// The acceleration and the multipliers in a state.
ConstrainedSolver::Solution accelerations(const Mechanism& mechanism, const State& state);

}  // namespace flextune::multibody
