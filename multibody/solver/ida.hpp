// SUNDIALS IDA, wrapped once: every return code is checked, and no exception crosses its C frames.
#pragma once

#include <memory>
#include <vector>

#include "model/algebra.hpp"

namespace flextune::multibody {

using VectorView = Eigen::Map<VectorXd>;

/// F(t, y, y') = 0, with its own solver for the Newton systems.
class Dae {
 public:
  virtual ~Dae() = default;

  virtual void residual(double time, const VectorView& y, const VectorView& rate, VectorView& residual) = 0;
  /// Prepares to solve with dF/dy + cj dF/dy'. False if that matrix is singular.
  virtual bool factorize(double time, double cj, const VectorView& y, const VectorView& rate) = 0;
  /// Replaces the right side, which is -F, by the solution. If the matrix is stale, it is first renewed at
  /// the last residual's state, with the same cj.
  virtual void solve(VectorView& b, bool is_stale) = 0;
  /// The reciprocal of the error allowed in each unknown, for a step from y.
  virtual void error_weights(const VectorView& y, VectorView& weights) = 0;
  /// The functions whose rising through zero ends a step.
  virtual void roots(double time, const VectorView& y, const VectorView& rate, double* values) = 0;
};

/// Throws SolverFailure when IDA gives up.
class Ida {
 public:
  struct Options {
    /// The first so many unknowns are those whose error sets the step.
    Index controlled = 0;
    int max_order = 5;
    int root_count = 0;
  };

  struct Work {
    long steps = 0;
    long residuals = 0;
    long factorizations = 0;
  };

  Ida(Dae& dae, Index size, const Options& options);
  Ida(const Ida&) = delete;
  Ida& operator=(const Ida&) = delete;
  ~Ida();

  /// Starts afresh from consistent values. No step will pass `stop`.
  void start(double time, const VectorXd& y, const VectorXd& rate, double first_step, double stop);
  /// Takes one step of at most `longest`, and returns the time at its end, or at a root within it.
  double step(double longest);
  /// The root functions that ended the last step.
  [[nodiscard]] const std::vector<int>& roots() const;
  /// Of the last step.
  [[nodiscard]] int order() const;
  /// Sets y and its rate to their values at a time within the last step.
  void interpolate(double time);

  [[nodiscard]] VectorView y() const;
  [[nodiscard]] VectorView rate() const;
  /// Since the last start.
  [[nodiscard]] Work work() const;

 private:
  struct Session;
  std::unique_ptr<Session> session_;
};

}  // namespace flextune::multibody
