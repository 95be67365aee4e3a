#pragma once

#include <Eigen/SparseCholesky>

#include "model/algebra.hpp"

namespace flextune::multibody {

/// Solves A x + G^T lambda = b with G x = c, for a symmetric A and rows of G that have about unit length.
///
/// The second equation is relaxed to G x - lambda / rho = c, with rho far above A's entries. That leaves the
/// one matrix A + rho G^T G, which needs no pivoting and stays regular when constraints are redundant.
/// Newton's method, or `refine`, removes the small error.
class ConstrainedSolver {
 public:
  struct Solution {
    VectorXd x{};
    VectorXd multipliers{};
  };

  /// False if the matrix is singular. A and G must have the same pattern at every call.
  bool factorize(const SparseMatrix& a, const SparseMatrix& g);
  [[nodiscard]] Solution solve(const VectorXd& b, const VectorXd& c) const;
  /// The solution of the equations as they stand, by iterative refinement.
  [[nodiscard]] Solution refine(const SparseMatrix& a, const VectorXd& b, const VectorXd& c) const;

 private:
  SparseMatrix g_;
  double rho_ = 0;
  bool is_analysed_ = false;
  Eigen::SimplicialLDLT<SparseMatrix> factor_;
};

}  // namespace flextune::multibody
