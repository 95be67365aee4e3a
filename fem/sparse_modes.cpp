#include "fem/sparse_modes.hpp"

#include <Spectra/SymEigsSolver.h>
#include <Spectra/Util/SimpleRandom.h>
#include <cholmod.h>

#include <Eigen/CholmodSupport>
#include <algorithm>
#include <functional>
#include <new>

#include "model/linear/modes.hpp"

namespace flextune::fem {

/// CHOLMOD's P A P^T = L L^T. Eigen's own wrapper does not offer the half solves.
class ShiftedPencil::Factor {
 public:
  Factor() {
    cholmod_start(&common_);
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.print = 0;
  }
  Factor(const Factor&) = delete;
  Factor& operator=(const Factor&) = delete;
  ~Factor() {
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }

  void factorize(const SparseMatrix& matrix) {
    cholmod_sparse view = Eigen::viewAsCholmod(matrix.selfadjointView<Eigen::Lower>());
    factor_ = cholmod_analyze(&view, &common_);
    if (factor_ != nullptr) cholmod_factorize(&view, factor_, &common_);
    if (common_.status == CHOLMOD_NOT_POSDEF)
      throw NotDefinite(static_cast<const int*>(factor_->Perm)[factor_->minor]);
    if (common_.status < CHOLMOD_OK) throw std::runtime_error("the sparse factor does not fit in memory");
  }

  /// L^-1 P b
  MatrixXd forward(const MatrixXd& b) { return apply(CHOLMOD_L, apply(CHOLMOD_P, b)); }
  /// P^T L^-T b
  MatrixXd backward(const MatrixXd& b) { return apply(CHOLMOD_Pt, apply(CHOLMOD_Lt, b)); }

 private:
  MatrixXd apply(int system, MatrixXd b) {
    if (b.size() == 0) return b;
    cholmod_dense view = Eigen::viewAsCholmod(b);
    cholmod_dense* x = cholmod_solve(system, factor_, &view, &common_);
    if (x == nullptr) throw std::bad_alloc();
    b = Eigen::Map<MatrixXd>(static_cast<double*>(x->x), b.rows(), b.cols());
    cholmod_free_dense(&x, &common_);
    return b;
  }

  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
};

namespace {

/// A symmetric operator, in the shape that Spectra asks for.
struct LanczosOperator {
  using Scalar = double;
  Index size;
  std::function<MatrixXd(const MatrixXd&)> apply;

  [[nodiscard]] Index rows() const { return size; }
  [[nodiscard]] Index cols() const { return size; }
  void perform_op(const double* in, double* out) const {
    Eigen::Map<VectorXd>(out, size) = apply(Eigen::Map<const VectorXd>(in, size));
  }
};

VectorXd random_vector(Index size, unsigned long seed) {
  return Spectra::SimpleRandom<double>(seed).random_vec(size);
}

/// Largest first.
EigenPairs lanczos(LanczosOperator op, Index count, double tolerance, unsigned long seed) {
  Spectra::SymEigsSolver<LanczosOperator> solver(op, count, std::min(op.size, 2 * count + 12));
  const VectorXd start = random_vector(op.size, seed);
  solver.init(start.data());
  solver.compute(Spectra::SortRule::LargestAlge, 1000, tolerance);
  if (solver.info() != Spectra::CompInfo::Successful) throw std::runtime_error("Lanczos did not converge");
  return {solver.eigenvalues(), solver.eigenvectors()};
}

/// Largest first, with none missed. Lanczos sees only one of a set of repeated roots but for rounding, so
/// what it found is deflated, and it runs again until the largest root left is smaller than those.
EigenPairs largest_eigenpairs(const LanczosOperator& op, Index count) {
  constexpr double tolerance = 1e-10;
  if (op.size <= 2 * count + 12) {
    const EigenPairs all = symmetric_eigenpairs(op.apply(MatrixXd::Identity(op.size, op.size)));
    return {all.values.tail(count).reverse(), all.vectors.rightCols(count).rowwise().reverse()};
  }
  EigenPairs found = lanczos(op, count, tolerance, 1);
  const auto deflate = [&](const MatrixXd& x) -> MatrixXd {
    return x - found.vectors * (found.vectors.transpose() * x);
  };
  const LanczosOperator rest{op.size, [&](const MatrixXd& x) { return deflate(op.apply(deflate(x))); }};
  for (unsigned long seed = 2; found.values[count - 1] > 1e-14 * found.values[0]; ++seed) {
    // A Ritz value never exceeds the largest root, and a rough one is enough to tell.
    if (lanczos(rest, 1, 1e-3, seed).values[0] <= found.values[count - 1] * (1 + 1e-8)) break;
    const EigenPairs missed = lanczos(rest, 1, tolerance, seed);
    Index place = count - 1;
    for (; place > 0 && found.values[place - 1] < missed.values[0]; --place) {
      found.values[place] = found.values[place - 1];
      found.vectors.col(place) = found.vectors.col(place - 1);
    }
    found.values[place] = missed.values[0];
    found.vectors.col(place) = missed.vectors.col(0);
  }
  return found;
}

}  // namespace

ShiftedPencil::ShiftedPencil(const SparseMatrix& stiffness, const SparseMatrix& mass, double shift,
                             MatrixXd relief)
    : mass_(mass.triangularView<Eigen::Lower>()),
      shifted_(stiffness.triangularView<Eigen::Lower>()),
      relief_(std::move(relief)),
      shift_(shift),
      factor_(std::make_unique<Factor>()) {
  if (shift != 0) shifted_ += shift * mass_;
  factor_->factorize(shifted_);
}

ShiftedPencil::~ShiftedPencil() = default;

EigenPairs ShiftedPencil::lowest_modes(Index count) const {
  const Index n = mass_.rows();
  const auto inverse = [&](const MatrixXd& y) {
    const MatrixXd x = factor_->backward(y);
    MatrixXd inertia = mass_.selfadjointView<Eigen::Lower>() * x;
    if (relief_.size() > 0) inertia -= relief_ * (relief_.transpose() * x);
    return factor_->forward(inertia);
  };
  // Spectra's tests for convergence and breakdown are absolute, so the largest root is brought near 1.
  const double scale = 1 / inverse(inverse(random_vector(n, 1)).normalized()).norm();
  if (!std::isfinite(scale)) return {VectorXd(0), MatrixXd(n, 0)};
  const LanczosOperator op{n, [&](const MatrixXd& y) -> MatrixXd { return scale * inverse(y); }};
  const Index with_mass = (mass_.diagonal().array() > 0).count();
  const EigenPairs pairs = largest_eigenpairs(op, std::min(count, with_mass));

  const Index finite = (pairs.values.array() > 1e-14 * pairs.values[0]).count();
  const VectorXd shifted_values = scale * pairs.values.head(finite).cwiseInverse();
  return {shifted_values.array() - shift_,
          factor_->backward(pairs.vectors.leftCols(finite)) * shifted_values.cwiseSqrt().asDiagonal()};
}

MatrixXd ShiftedPencil::solve(const MatrixXd& forces) const {
  return factor_->backward(factor_->forward(forces));
}

MatrixXd ShiftedPencil::elastic_forces(const MatrixXd& shapes) const {
  return shifted_.selfadjointView<Eigen::Lower>() * shapes;
}

VectorXd ShiftedPencil::energy_norms(const MatrixXd& shapes) const {
  return elastic_forces(shapes).cwiseProduct(shapes).colwise().sum().cwiseMax(0).cwiseSqrt();
}

MatrixXd ShiftedPencil::normalized(const MatrixXd& shapes) const {
  const VectorXd norms = energy_norms(shapes);
  return shapes * VectorXd((norms.array() > 0).select(norms.cwiseInverse(), 0)).asDiagonal();
}

MatrixXd ShiftedPencil::principal_shapes(const MatrixXd& shapes, double tolerance, Index most) const {
  if (shapes.cols() == 0) return shapes;
  const EigenPairs gram = symmetric_eigenpairs(shapes.transpose() * elastic_forces(shapes));
  const Index kept = std::min(most, (gram.values.array() > tolerance * tolerance).count());
  return shapes * MatrixXd(gram.vectors.rightCols(kept).rowwise().reverse());
}

MatrixXd ShiftedPencil::new_directions(const MatrixXd& basis, MatrixXd shapes, double tolerance,
                                       Index most) const {
  if (shapes.cols() == 0) return shapes;
  const MatrixXd unit_basis = normalized(basis);
  const MatrixXd forces = elastic_forces(unit_basis);
  const MatrixXd gram = unit_basis.transpose() * forces;
  const auto remove_basis = [&] {
    shapes -= unit_basis * flextune::solve(gram, forces.transpose() * shapes);
  };
  remove_basis();
  shapes = normalized(principal_shapes(shapes, tolerance, most));
  remove_basis();  // Again, for what rounding left.
  return shapes;
}

SparseMatrix lower_projection(const SparseMatrix& a, const SparseMatrix& t) {
  const SparseMatrix by_rows = t.transpose();
  SparseMatrix result(t.cols(), t.cols());
  result.reserve((a.nonZeros() + a.cols()) / 2);
  VectorXd sums = VectorXd::Zero(t.cols());
  std::vector<Index> last_column(t.cols(), -1);
  std::vector<Index> rows;
  const auto add = [&](Index j, Index row_of_t, double factor) {
    for (SparseMatrix::InnerIterator left(by_rows, row_of_t); left; ++left) {
      if (left.row() < j) continue;
      if (std::exchange(last_column[left.row()], j) != j) rows.push_back(left.row());
      sums[left.row()] += left.value() * factor;
    }
  };
  for (Index j = 0; j < t.cols(); ++j) {
    for (SparseMatrix::InnerIterator right(t, j); right; ++right) {
      for (SparseMatrix::InnerIterator middle(a, right.row()); middle; ++middle)
        add(j, middle.row(), middle.value() * right.value());
    }
    std::ranges::sort(rows);
    result.startVec(j);
    for (const Index row : rows) result.insertBack(row, j) = std::exchange(sums[row], 0);
    rows.clear();
  }
  result.finalize();
  return result;
}

double free_structure_shift(const SparseMatrix& stiffness, const SparseMatrix& mass) {
  return 1e-8 * spectral_shift(stiffness.diagonal(), mass.diagonal());
}

}  // namespace flextune::fem
