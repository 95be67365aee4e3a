#include "multibody/solver/constrained_solver.hpp"

#include <utility>

namespace flextune::multibody {

bool ConstrainedSolver::factorize(const SparseMatrix& a, const SparseMatrix& g) {
  g_ = g;
  // The relaxation errs by 1e-7, and rounding by 1e-9, of the largest entry.
  rho_ = 1e7 * VectorXd(a.diagonal()).cwiseAbs().maxCoeff();
  const SparseMatrix augmented = a + rho_ * SparseMatrix(g.transpose() * g);
  if (!std::exchange(is_analysed_, true)) factor_.analyzePattern(augmented);
  factor_.factorize(augmented);
  return factor_.info() == Eigen::Success && factor_.vectorD().allFinite();
}

ConstrainedSolver::Solution ConstrainedSolver::solve(const VectorXd& b, const VectorXd& c) const {
  Solution solution{factor_.solve(b + g_.transpose() * (rho_ * c))};
  solution.multipliers = rho_ * (g_ * solution.x - c);
  return solution;
}

ConstrainedSolver::Solution ConstrainedSolver::refine(const SparseMatrix& a, const VectorXd& b,
                                                      const VectorXd& c) const {
  Solution sum = solve(b, c);
  for (int round = 0; round < 3; ++round) {
    const Solution correction = solve(b - a * sum.x - g_.transpose() * sum.multipliers, c - g_ * sum.x);
    sum.x += correction.x;
    sum.multipliers += correction.multipliers;
  }
  return sum;
}

}  // namespace flextune::multibody
