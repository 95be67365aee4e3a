#include "fem/sparse_modes.hpp"

#include <cholmod.h>

#include <Eigen/CholmodSupport>
#include <algorithm>
#include <future>
#include <mutex>
#include <new>
#include <utility>

#include "fem/disjoint_sets.hpp"
#include "fem/lanczos.hpp"
#include "fem/serial_blas.hpp"
#include "model/linear/modes.hpp"

// Of the OpenMP runtime that CHOLMOD uses. Only a compiler with OpenMP has the header.
extern "C" void omp_set_max_active_levels(int levels);

namespace flextune::fem {

/// CHOLMOD's P A P^T = L L^T. Eigen's own wrapper does not offer the half solves.
class CholeskyFactor {
 public:
  CholeskyFactor() {
    cholmod_start(&common_);
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.print = 0;
  }
  CholeskyFactor(const CholeskyFactor&) = delete;
  CholeskyFactor& operator=(const CholeskyFactor&) = delete;
  ~CholeskyFactor() {
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }

  /// The coordinate at which the matrix proved not to be definite, if it did.
  std::optional<Index> factorize(const SparseMatrix& matrix) {
    cholmod_sparse view = Eigen::viewAsCholmod(matrix.selfadjointView<Eigen::Lower>());
    {
      // METIS, which may order the matrix, has global state.
      static std::mutex ordering;
      const std::scoped_lock lock(ordering);
      factor_ = cholmod_analyze(&view, &common_);
    }
    // CHOLMOD would start four threads on any machine, for loops that only copy.
    omp_set_max_active_levels(0);
    if (factor_ != nullptr) cholmod_factorize(&view, factor_, &common_);
    if (factor_ == nullptr || common_.status < CHOLMOD_OK)
      throw std::runtime_error("the sparse factor does not fit in memory");
    if (common_.status != CHOLMOD_NOT_POSDEF) return std::nullopt;
    return static_cast<const int*>(factor_->Perm)[factor_->minor];
  }

  /// L^-1 P b
  MatrixXd forward(MatrixXd b) { return apply(CHOLMOD_L, apply(CHOLMOD_P, std::move(b))); }
  /// P^T L^-T b
  MatrixXd backward(MatrixXd b) { return apply(CHOLMOD_Pt, apply(CHOLMOD_Lt, std::move(b))); }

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

/// Sets of coordinates that neither matrix couples, each rising. If they are many, they are taken as one.
std::vector<std::vector<Index>> uncoupled_sets(const SparseMatrix& stiffness, const SparseMatrix& mass,
                                               bool may_split) {
  constexpr std::size_t most_sets = 4;
  DisjointSets sets(mass.cols());
  for (const SparseMatrix* matrix : {&stiffness, &mass}) {
    for (Index j = 0; j < mass.cols(); ++j) {
      for (SparseMatrix::InnerIterator entry(*matrix, j); entry; ++entry) sets.join(entry.row(), j);
    }
  }
  std::map<Index, std::vector<Index>> by_root;
  for (Index k = 0; k < mass.cols(); ++k) by_root[sets.root(k)].push_back(k);
  if (!may_split || by_root.size() > most_sets) {
    by_root.clear();
    for (Index k = 0; k < mass.cols(); ++k) by_root[0].push_back(k);
  }
  std::vector<std::vector<Index>> found;
  found.reserve(by_root.size());
  for (auto& [root, coordinates] : by_root) found.push_back(std::move(coordinates));
  return found;
}

/// Fills `part` with the lower triangle on some coordinates, which the matrix couples with no others.
void take_lower(const SparseMatrix& matrix, const std::vector<Index>& coordinates, SparseMatrix& part) {
  std::vector<Index> numbers(matrix.rows());
  Index entries = 0;
  for (Index k = 0; k < std::ssize(coordinates); ++k) {
    numbers[coordinates[k]] = k;
    entries += matrix.col(coordinates[k]).nonZeros();
  }
  part.resize(std::ssize(coordinates), std::ssize(coordinates));
  part.reserve(entries);
  for (const Index j : coordinates) {
    part.startVec(numbers[j]);
    for (SparseMatrix::InnerIterator entry(matrix, j); entry; ++entry) {
      if (entry.row() >= j) part.insertBack(numbers[entry.row()], numbers[j]) = entry.value();
    }
  }
  part.finalize();
}

/// The problem on one set of coordinates.
class ShiftedPencil::Block {
 public:
  std::vector<Index> coordinates;
  SparseMatrix mass;
  SparseMatrix shifted;
  MatrixXd relief;
  CholeskyFactor factor;
  /// Of the eigenvalues of `inverse`. It is 0 if there is no mass.
  double scale = 0;

  /// L^-1 M L^-T
  SymmetricOperator inverse() {
    return {mass.rows(), [this](const MatrixXd& y) {
              const MatrixXd x = factor.backward(y);
              MatrixXd inertia = mass.selfadjointView<Eigen::Lower>() * x;
              if (relief.size() > 0) inertia -= relief * (relief.transpose() * x);
              return factor.forward(std::move(inertia));
            }};
  }
};

ShiftedPencil::ShiftedPencil(const SparseMatrix& stiffness, const SparseMatrix& mass, double shift,
                             const MatrixXd& relief)
    : size_(mass.rows()), shift_(shift) {
  for (std::vector<Index>& coordinates : uncoupled_sets(stiffness, mass, relief.size() == 0)) {
    Block& block = *blocks_.emplace_back(std::make_unique<Block>());
    block.coordinates = std::move(coordinates);
    block.relief = relief;
    take_lower(mass, block.coordinates, block.mass);
    take_lower(stiffness, block.coordinates, block.shifted);
    if (shift != 0) block.shifted += shift * block.mass;
  }
  std::optional<SerialBlas> serial;
  if (blocks_.size() > 1) serial.emplace();
  const auto prepare = [](Block& block) {
    if (const std::optional<Index> fault = block.factor.factorize(block.shifted))
      throw NotDefinite(block.coordinates[*fault]);
    block.scale = eigenvalue_scale(block.inverse());
  };
  std::vector<std::future<void>> running;
  running.reserve(blocks_.size());
  for (const auto& block : blocks_)
    running.push_back(std::async(std::launch::async, prepare, std::ref(*block)));
  for (std::future<void>& one : running) one.get();
  std::ranges::stable_sort(blocks_, std::greater<>(), [](const auto& block) { return block->scale; });
}

ShiftedPencil::~ShiftedPencil() = default;

EigenPairs ShiftedPencil::lowest_modes(Index count) const {
  const SerialBlas serial;
  // While the softest block is solved, the others find out whether they have a mode as low as its own.
  std::vector<std::future<double>> largest(blocks_.size());
  for (std::size_t k = 1; k < blocks_.size() && blocks_[k]->scale > 0; ++k) {
    largest[k] =
        std::async(std::launch::async, rough_largest_eigenvalue, blocks_[k]->inverse(), blocks_[k]->scale);
  }
  // By 1 / (lambda + shift).
  std::multimap<double, std::pair<const Block*, VectorXd>, std::greater<>> found;
  for (std::size_t number = 0; number < blocks_.size() && blocks_[number]->scale > 0; ++number) {
    Block* block = blocks_[number].get();
    if (number > 0 && 1.5 * largest[number].get() < (std::ssize(found) == count ? found.rbegin()->first : 0))
      continue;
    const Index with_mass = (block->mass.diagonal().array() > 0).count();
    EigenPairs pairs = largest_eigenpairs(block->inverse(), std::min(count, with_mass), block->scale);
    const MatrixXd shapes = block->factor.backward(std::move(pairs.vectors));
    for (Index k = 0; k < pairs.values.size() && pairs.values[k] > 1e-14 * pairs.values[0]; ++k) {
      found.emplace(pairs.values[k], std::pair(block, shapes.col(k) / std::sqrt(pairs.values[k])));
      if (std::ssize(found) > count) found.erase(std::prev(found.end()));
    }
  }
  EigenPairs modes{VectorXd(found.size()), MatrixXd::Zero(size_, std::ssize(found))};
  Index k = 0;
  for (const auto& [value, mode] : found) {
    modes.values[k] = 1 / value - shift_;
    modes.vectors(mode.first->coordinates, k++) = mode.second;
  }
  return modes;
}

MatrixXd ShiftedPencil::solve(const MatrixXd& forces) const {
  const SerialBlas serial;
  MatrixXd motions(forces.rows(), forces.cols());
  for (const auto& block : blocks_) {
    motions(block->coordinates, Eigen::all) =
        block->factor.backward(block->factor.forward(forces(block->coordinates, Eigen::all)));
  }
  return motions;
}

MatrixXd ShiftedPencil::elastic_forces(const MatrixXd& shapes) const {
  MatrixXd forces(shapes.rows(), shapes.cols());
  for (const auto& block : blocks_) {
    const MatrixXd own = shapes(block->coordinates, Eigen::all);
    forces(block->coordinates, Eigen::all) = MatrixXd(block->shifted.selfadjointView<Eigen::Lower>() * own);
  }
  return forces;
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
