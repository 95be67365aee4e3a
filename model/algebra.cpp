#include "model/algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>

namespace flextune {

SparseMatrix sparse_matrix(Index rows, Index columns, const Triplets& entries) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

MatrixXd side_by_side(const MatrixXd& left, const MatrixXd& right) {
  MatrixXd both(left.rows(), left.cols() + right.cols());
  both.leftCols(left.cols()) = left;
  both.rightCols(right.cols()) = right;
  return both;
}

Matrix3d cross_matrix(const Vector3d& a) {
  return Matrix3d{{0, -a.z(), a.y()}, {a.z(), 0, -a.x()}, {-a.y(), a.x(), 0}};
}

EigenPairs symmetric_eigenpairs(const MatrixXd& a) {
  if (a.size() == 0) return {};
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(a);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

std::optional<EigenPairs> symmetric_eigenpairs(const MatrixXd& a, const MatrixXd& b) {
  if (!a.allFinite() || !b.allFinite()) return std::nullopt;
  const Eigen::LLT<MatrixXd> factor(b);
  if (factor.info() != Eigen::Success) return std::nullopt;
  // With B = L L^T, the problem becomes (L^-1 A L^-T) y = value y, and x = L^-T y.
  MatrixXd standard = factor.matrixL().solve(a).transpose();
  factor.matrixL().solveInPlace(standard);
  EigenPairs pairs = symmetric_eigenpairs(standard);
  factor.matrixU().solveInPlace(pairs.vectors);
  if (!pairs.vectors.allFinite()) return std::nullopt;
  return pairs;
}

std::optional<ComplexEigenPairs> general_eigenpairs(const MatrixXd& a) {
  const Eigen::EigenSolver<MatrixXd> solver(a);
  if (solver.info() != Eigen::Success) return std::nullopt;
  return ComplexEigenPairs{solver.eigenvalues(), solver.eigenvectors()};
}

SingularValues singular_values(const MatrixXd& a) {
  SingularValues result{VectorXd::Zero(a.cols()), MatrixXd::Identity(a.cols(), a.cols())};
  if (a.size() == 0) return result;
  const Eigen::JacobiSVD<MatrixXd> solver(a, Eigen::ComputeFullV);
  result.values.head(solver.singularValues().size()) = solver.singularValues();
  result.right = solver.matrixV();
  return result;
}

MatrixXd solve(const MatrixXd& a, const MatrixXd& b) { return a.partialPivLu().solve(b); }

MatrixXcd solve_complex(const MatrixXcd& a, const MatrixXcd& b) { return a.partialPivLu().solve(b); }

MatrixXd least_squares(const MatrixXd& a, const MatrixXd& b) {
  return a.completeOrthogonalDecomposition().solve(b);
}

MatrixXd triangular_factor(const MatrixXd& a) {
  const Index rows = std::min(a.rows(), a.cols());
  MatrixXd factor = MatrixXd::Zero(a.cols(), a.cols());
  if (rows > 0)
    factor.topRows(rows) = a.householderQr().matrixQR().topRows(rows).triangularView<Eigen::Upper>();
  return factor;
}

std::optional<MatrixXd> whitening(const MatrixXd& a) {
  const Eigen::LLT<MatrixXd> factor(a);
  if (!a.allFinite() || factor.info() != Eigen::Success) return std::nullopt;
  MatrixXd inverse = MatrixXd::Identity(a.rows(), a.cols());
  factor.matrixL().solveInPlace(inverse);
  return inverse;
}

MatrixXd real_rows(const MatrixXcd& a) {
  MatrixXd rows(2 * a.rows(), a.cols());
  rows << a.real(), a.imag();
  return rows;
}

}  // namespace flextune
