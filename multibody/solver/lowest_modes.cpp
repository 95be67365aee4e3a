#include "multibody/solver/lowest_modes.hpp"

#include <algorithm>
#include <random>

namespace flextune::multibody {
namespace {

class SparseJacobian : public Jacobian {
 public:
  void add(const Footprint& support, const MatrixXd& stiffness, const MatrixXd& damping) override {
    append(support, stiffness, stiffness_);
    append(support, damping, damping_);
  }
  [[nodiscard]] Tangent matrices(Index size) const {
    return {sparse_matrix(size, size, stiffness_), sparse_matrix(size, size, damping_)};
  }

 private:
  static void append(const Footprint& support, const MatrixXd& block, Triplets& entries) {
    for (Index j = 0; j < block.cols(); ++j) {
      for (Index i = 0; i < block.rows(); ++i) {
        if (block(i, j) != 0) entries.push_back(triplet(support[i], support[j], block(i, j)));
      }
    }
  }

  Triplets stiffness_;
  Triplets damping_;
};

}  // namespace

EigenPairs subspace_iteration(const std::function<void(VectorXd&)>& deflect, const SparseMatrix& stiffness,
                              const SparseMatrix& mass, Index count, Index dimension) {
  count = std::min(count, dimension);
  if (count <= 0) return {{}, MatrixXd(mass.rows(), 0)};
  // Each round gains the ratio of the highest wanted value to the first beyond the subspace.
  const Index width = std::min(dimension, count + std::max<Index>(8, count / 2));
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same start in every run.
  MatrixXd basis(mass.rows(), width);
  for (double& entry : basis.reshaped()) entry = std::uniform_real_distribution(-1.0, 1.0)(random);
  MatrixXd momenta = mass * basis;
  EigenPairs pairs{VectorXd::Zero(width)};
  for (int round = 0; round < 50; ++round) {
    for (Index j = 0; j < width; ++j) {
      VectorXd x = momenta.col(j);
      deflect(x);
      for (int pass = 0; pass < 2; ++pass) x -= basis.leftCols(j) * (momenta.leftCols(j).transpose() * x);
      const VectorXd momentum = mass * x;
      const double norm = std::sqrt(x.dot(momentum));
      basis.col(j) = x / norm;
      momenta.col(j) = momentum / norm;
    }
    const MatrixXd projected = basis.transpose() * (stiffness * basis);
    const double before = pairs.values[count - 1];
    pairs = symmetric_eigenpairs((projected + projected.transpose()) / 2);
    basis *= pairs.vectors;
    momenta *= pairs.vectors;
    if (round > 1 && std::abs(pairs.values[count - 1] - before) <= 1e-4 * std::abs(before)) break;
  }
  return {pairs.values.head(count), basis.leftCols(count)};
}

Tangent tangent_of(const Mechanism& mechanism, const Motion& motion) {
  SparseJacobian sum;
  for (const auto& element : mechanism.elements()) element->add_jacobian(motion.state, sum);
  MatrixXd hessian;
  for (Index k = 0; k < motion.multipliers.size(); ++k) {
    mechanism.constraints()[k].hessian(motion.state, motion.multipliers[k], hessian);
    sum.add(mechanism.constraints()[k].support(), hessian, {});
  }
  return sum.matrices(mechanism.size());
}

UndampedModes lowest_modes(const Mechanism& mechanism, const Motion& motion, Index count) {
  const SparseMatrix stiffness = tangent_of(mechanism, motion).stiffness;
  const VectorXd masses = mechanism.mass().diagonal();
  const VectorXd stiffnesses = VectorXd(stiffness.diagonal()).cwiseAbs();
  double highest = stiffnesses.maxCoeff() / masses.maxCoeff();
  for (const Mechanism::Node& node : mechanism.nodes()) {
    if (masses[node.first] > 0)
      highest = std::max(highest, stiffnesses.segment<3>(node.first).maxCoeff() / masses[node.first]);
  }
  ConstrainedSolver solver(mechanism, ConstrainedSolver::Use::statics);
  if (!solver.factorize(motion.state, motion.multipliers,
                        {.mass = highest > 0 ? 1e-10 * highest : 1, .stiffness = 1})) {
    throw SolverFailure("some motion has neither inertia nor stiffness");
  }
  const Gradients& g = solver.constraints().gradients;
  const auto deflect = [&](VectorXd& load) {
    VectorXd gap = VectorXd::Zero(g.rows());
    solver.solve(load, gap);
    gap = g * load;
    solver.solve_normal(gap);
    load -= g.transpose() * gap;
    load(mechanism.cyclic()).setZero();
  };
  const Index dimension =
      mechanism.size() - solver.independent_constraints() - std::ssize(mechanism.cyclic());
  auto [values, shapes] = subspace_iteration(deflect, stiffness, mechanism.mass(), count, dimension);
  return {std::move(values), std::move(shapes), 1e-15 * highest, dimension};
}

}  // namespace flextune::multibody
