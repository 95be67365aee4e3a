#include "updating/problem.hpp"

#include <algorithm>
#include <utility>

namespace flextune::updating {
namespace {

/// Turns columns for the parameters during a test into columns for the model's parameters.
MatrixXd before_settings(MatrixXd columns, const Settings& set) {
  if (set.empty()) return columns;
  const MatrixXd during = columns;
  for (const auto& [parameter, quantity] : set) columns.col(parameter).setZero();
  for (const auto& [parameter, quantity] : set) {
    if (quantity.parameter) columns.col(*quantity.parameter) += quantity.factor * during.col(parameter);
  }
  return columns;
}

VectorXd total_influence(const std::vector<std::shared_ptr<const Evidence>>& evidence, const VectorXd& p) {
  VectorXd total = VectorXd::Zero(p.size());
  for (const auto& test : evidence) {
    const Settings& set = test->specimen().set;
    const VectorXd own = influence(test->system(), with_settings(p, set), test->typical_frequency());
    total = total.cwiseMax(before_settings(own.transpose(), set).transpose().cwiseAbs());
  }
  return total;
}

/// How far a matrix is from being positive semidefinite: its most negative eigenvalue over its norm.
std::optional<Residuals> violation(const ParametricMatrix& matrix, const VectorXd& p) {
  const MatrixXd value = matrix.at(p);
  const EigenPairs pairs = symmetric_eigenpairs(value);
  if (!(pairs.values[0] < 0)) return std::nullopt;
  constexpr double weight = 1e4;
  const double norm = value.norm();
  const double ratio = pairs.values[0] / norm;
  const MatrixXd gradient =
      weight / norm * (pairs.vectors.col(0) * pairs.vectors.col(0).transpose() - ratio / norm * value);
  const auto jacobian = [&matrix, p, gradient] {
    MatrixXd row(1, p.size());
    for (Index j = 0; j < p.size(); ++j) row(0, j) = matrix.derivative(p, j).cwiseProduct(gradient).sum();
    return row;
  };
  return Residuals{VectorXd::Constant(1, weight * ratio), jacobian, {{.freedom = 0}}};
}

/// A test's residuals and those of its specimen's physics, as functions of the model's parameters.
std::optional<Residuals> during_test(const Evidence& test, Index number, const Misfit& misfit,
                                     const VectorXd& p) {
  const Settings& set = test.specimen().set;
  const VectorXd during = with_settings(p, set);
  std::optional<Residuals> own = misfit(during);
  if (!own) return std::nullopt;
  for (Block& block : own->blocks) block.test = number;
  std::vector<Residuals> parts;
  parts.push_back(std::move(*own));
  for (const ParametricMatrix& matrix : test.system().semidefinite) {
    if (auto excess = violation(matrix, during)) parts.push_back(std::move(*excess));
  }
  Residuals all = stacked(std::move(parts), p.size());
  all.jacobian = [plain = std::move(all.jacobian), &set] { return before_settings(plain(), set); };
  return all;
}

}  // namespace

Problem::Problem(std::vector<Parameter> parameters, std::vector<std::shared_ptr<const Evidence>> evidence)
    : parameters_(std::move(parameters)),
      evidence_(std::move(evidence)),
      space_(parameters_, total_influence(evidence_, values_of(parameters_))) {}

Residuals Problem::priors(const VectorXd& p) const {
  Triplets entries;
  for (const Index j : space_.free()) {
    if (const auto& sd = parameters_[j].sd) entries.push_back(triplet(std::ssize(entries), j, 1 / *sd));
  }
  MatrixXd weights = MatrixXd::Zero(std::ssize(entries), p.size());
  for (const Triplet& entry : entries) weights(entry.row(), entry.col()) = entry.value();
  return {weights * (p - values_of(parameters_)), [weights] { return weights; },
          std::vector<Block>(entries.size(), {.is_stated = true})};
}

Misfit Problem::misfit(Stage stage, const VectorXd& from) const {
  std::vector<Misfit> misfits;
  misfits.reserve(evidence_.size());
  for (const auto& test : evidence_) {
    misfits.push_back(test->misfit(stage, with_settings(space_.parameters(from), test->specimen().set)));
  }
  if (std::ranges::none_of(misfits, [](const Misfit& one) { return static_cast<bool>(one); })) return {};

  return [this, misfits = std::move(misfits)](const VectorXd& u) -> std::optional<Residuals> {
    const VectorXd p = space_.parameters(u);
    std::vector<Residuals> parts;
    for (Index k = 0; k < std::ssize(misfits); ++k) {
      if (!misfits[k]) continue;
      std::optional<Residuals> part = during_test(*evidence_[k], k, misfits[k], p);
      if (!part || !part->values.allFinite()) return std::nullopt;
      parts.push_back(std::move(*part));
    }
    if (Residuals prior = priors(p); prior.values.size() > 0) parts.push_back(std::move(prior));
    Residuals all = stacked(std::move(parts), p.size());
    all.jacobian = [this, by_parameter = std::move(all.jacobian), u]() -> MatrixXd {
      return by_parameter()(Eigen::all, space_.free()) * space_.slopes(u).asDiagonal();
    };
    return all;
  };
}

double Problem::work() const {
  double total = 0;
  for (const auto& test : evidence_) total += test->work();
  return total;
}

bool Problem::is_same_structure(const VectorXd& u, const VectorXd& other) const {
  return std::ranges::all_of(evidence_, [&](const auto& test) {
    const VectorXd p = with_settings(space_.parameters(u), test->specimen().set);
    const VectorXd q = with_settings(space_.parameters(other), test->specimen().set);
    const LinearSystem& system = test->system();
    for (const ParametricMatrix* matrix : {&system.mass, &system.damping, &system.stiffness}) {
      const MatrixXd value = matrix->at(p);
      const VectorXd root = value.diagonal().cwiseAbs().cwiseSqrt();
      if (((value - matrix->at(q)).cwiseAbs() - 1e-3 * root * root.transpose()).maxCoeff() > 0) return false;
    }
    return (system.sensors.at(p) - system.sensors.at(q)).norm() <= 1e-3 * system.sensors.at(p).norm();
  });
}

Misfit robust(Misfit misfit) {
  return [plain = std::move(misfit)](const VectorXd& u) -> std::optional<Residuals> {
    std::optional<Residuals> residuals = plain(u);
    if (!residuals) return std::nullopt;
    return softened(std::move(*residuals));
  };
}

Misfit anchored(Misfit misfit, VectorXd anchor, MatrixXd weights) {
  return [plain = std::move(misfit), anchor = std::move(anchor),
          weights = std::move(weights)](const VectorXd& u) -> std::optional<Residuals> {
    std::optional<Residuals> residuals = plain(u);
    if (!residuals) return std::nullopt;
    Residuals pull{weights * (u - anchor), [weights] { return weights; }, {{weights.rows(), 0}}};
    return stacked({std::move(*residuals), std::move(pull)}, u.size());
  };
}

}  // namespace flextune::updating
