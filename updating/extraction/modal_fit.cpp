#include "updating/extraction/modal_fit.hpp"

#include <algorithm>
#include <cmath>

namespace flextune::extraction {
namespace {

constexpr int residual_terms = 5;

/// Outputs with the same gaps, which share a basis. Each is a column of real rows, reference after reference.
struct OutputGroup {
  VectorXd weights{};
  std::vector<Index> members{};
  MatrixXd values{};
};

std::vector<OutputGroup> group_outputs(const ResponseMatrix& responses) {
  std::vector<OutputGroup> groups;
  for (Index k = 0; k < std::ssize(responses.outputs); ++k) {
    const VectorXd weights = responses.weights_of(responses.outputs[k]);
    auto group = std::ranges::find_if(groups, [&](const OutputGroup& one) { return one.weights == weights; });
    if (group == groups.end()) group = groups.insert(group, {weights});
    group->members.push_back(k);
  }
  for (OutputGroup& group : groups) {
    group.values.resize(2 * responses.outputs[0].size(), std::ssize(group.members));
    for (Index k = 0; k < group.values.cols(); ++k) {
      const MatrixXcd values = weighted(responses.outputs[group.members[k]], group.weights);
      group.values.col(k) = real_rows(Eigen::Map<const VectorXcd>(values.data(), values.size()));
    }
    group.weights = group.weights.replicate(2 * responses.references(), 1).eval();
  }
  return groups;
}

/// The two columns that the real and the imaginary part of c multiply in c v / (s - pole)^power + conjugate.
void fill_pair(const ResponseMatrix& responses, Complex pole, const VectorXcd& v, int power,
               Eigen::Ref<MatrixXd> pair) {
  const Index lines = responses.lines();
  const Index half = pair.rows() / 2;
  const auto inverse = [power](Complex z) {
    const Complex once = std::conj(z) / std::norm(z);
    return power == 1 ? once : once * once;
  };
  for (Index line = 0; line < lines; ++line) {
    const Complex s(0, responses.frequencies[line]);
    const Complex direct = inverse(s - pole);
    const Complex mirrored = inverse(s - std::conj(pole));
    for (Index k = 0, row = line; k < v.size(); ++k, row += lines) {
      const Complex a = v[k] * direct;
      const Complex b = std::conj(v[k]) * mirrored;
      pair(row, 0) = a.real() + b.real();
      pair(half + row, 0) = a.imag() + b.imag();
      pair(row, 1) = b.imag() - a.imag();
      pair(half + row, 1) = a.real() - b.real();
    }
  }
}

MatrixXd modal_basis(const ResponseMatrix& responses, const std::vector<Pole>& poles) {
  const Index lines = responses.lines();
  const Index half = lines * responses.references();
  Index column = 2 * std::ssize(poles);
  MatrixXd basis = MatrixXd::Zero(2 * half, column + residual_terms * responses.references());
  for (Index r = 0; r < std::ssize(poles); ++r)
    fill_pair(responses, poles[r].value, poles[r].participation, 1, basis.middleCols(2 * r, 2));
  for (int power = -2; power <= 2; ++power) {
    const VectorXd term = (responses.frequencies / responses.highest()).array().pow(power);
    for (Index first = 0; first < half; first += lines)
      basis.col(column++).segment(first + (power % 2 == 0 ? 0 : half), lines) = term;
  }
  return basis;
}

/// Columns may differ in size by many orders, and two poles may nearly coincide.
MatrixXd regularised_inverse(const MatrixXd& normal, double ridge) {
  const VectorXd scales =
      (normal.diagonal().array() > 0).select(normal.diagonal().cwiseSqrt().cwiseInverse(), 0);
  MatrixXd scaled = scales.asDiagonal() * normal * scales.asDiagonal();
  scaled.diagonal().setConstant(1 + ridge);
  return scales.asDiagonal() * solve(scaled, MatrixXd(scales.asDiagonal()));
}

MatrixXd gram(const MatrixXd& columns) {
  MatrixXd lower = MatrixXd::Zero(columns.cols(), columns.cols());
  lower.selfadjointView<Eigen::Lower>().rankUpdate(columns.transpose());
  return lower.selfadjointView<Eigen::Lower>();
}

/// One group's linear least squares.
struct Projection {
  MatrixXd basis;
  MatrixXd covariance;
  MatrixXd coefficients;
  MatrixXd residuals;

  Projection(const OutputGroup& group, const MatrixXd& unweighted)
      : basis(group.weights.asDiagonal() * unweighted),
        covariance(regularised_inverse(gram(basis), 1e-12)),
        coefficients(covariance * MatrixXd(basis.transpose() * group.values)),
        residuals(group.values - basis * coefficients) {}
};

/// The error as a function of the poles alone. Its unknowns are, for each pole, the real and imaginary parts
/// of the pole and, if there are several references, of each participation.
class PoleProblem {
 public:
  struct Slope {
    MatrixXd normal;
    VectorXd descent;
  };

  explicit PoleProblem(const ResponseMatrix& responses)
      : responses_(responses),
        groups_(group_outputs(responses)),
        width_(responses.references() > 1 ? 1 + responses.references() : 1) {}

  [[nodiscard]] double cost(const std::vector<Pole>& poles) const {
    const MatrixXd basis = modal_basis(responses_, poles);
    double sum = 0;
    for (const OutputGroup& group : groups_) sum += Projection(group, basis).residuals.squaredNorm();
    return sum;
  }

  /// Kaufman's Jacobian for an output is the projected derivatives, each pair multiplied by its shape's
  /// entry.
  [[nodiscard]] Slope slope(const std::vector<Pole>& poles) const {
    const MatrixXd basis = modal_basis(responses_, poles);
    const MatrixXd unweighted = derivatives(poles);
    const Index size = unweighted.cols();
    Slope slope{MatrixXd::Zero(size, size), VectorXd::Zero(size)};
    for (const OutputGroup& group : groups_) {
      const Projection fit(group, basis);
      const MatrixXd columns = group.weights.asDiagonal() * unweighted;
      const MatrixXd coupling = fit.basis.transpose() * columns;
      const MatrixXd projected = gram(columns) - coupling.transpose() * MatrixXd(fit.covariance * coupling);
      const MatrixXd pulls = columns.transpose() * fit.residuals;
      for (Index output = 0; output < pulls.cols(); ++output) {
        const VectorXd shape = fit.coefficients.col(output);
        slope.normal += times_shape(times_shape(projected, shape).transpose(), shape);
        slope.descent += times_shape(pulls.col(output), shape);
      }
    }
    return slope;
  }

  /// No pole leaves its own peak, or loses most of its damping, in one step.
  [[nodiscard]] std::vector<Pole> moved(std::vector<Pole> poles, const VectorXd& step) const {
    Index next = 0;
    const auto take = [&] { return next += 2, Complex(step[next - 2], step[next - 1]); };
    const double spacing =
        (responses_.highest() - responses_.lowest()) / static_cast<double>(responses_.lines());
    for (auto& [value, participation] : poles) {
      const Complex change = take();
      const Complex to = value + change * std::min(1.0, (spacing - 2 * value.real()) / std::abs(change));
      value = {std::min(to.real(), value.real() / 10), std::max(to.imag(), value.imag() / 2)};
      for (Index k = 0; k + 1 < width_; ++k) participation[k] += take();
      participation.normalize();
    }
    return poles;
  }

 private:
  [[nodiscard]] MatrixXd derivatives(const std::vector<Pole>& poles) const {
    MatrixXd columns(2 * responses_.outputs[0].size(), 2 * width_ * std::ssize(poles));
    for (Index k = 0; 2 * k < columns.cols(); ++k) {
      const Pole& pole = poles[k / width_];
      const Index part = k % width_;
      const VectorXcd direction = part == 0 ? pole.participation : VectorXcd::Unit(width_ - 1, part - 1);
      fill_pair(responses_, pole.value, direction, part == 0 ? 2 : 1, columns.middleCols(2 * k, 2));
    }
    return columns;
  }

  /// Multiplies each pair of rows, as a complex number, by the conjugate of its pole's entry of the shape.
  [[nodiscard]] MatrixXd times_shape(MatrixXd rows, const VectorXd& shape) const {
    for (Index column = 0; column < rows.cols(); ++column) {
      for (Index k = 0; 2 * k < rows.rows(); ++k) {
        const Index entry = 2 * (k / width_);
        const Complex product =
            Complex(rows(2 * k, column), rows(2 * k + 1, column)) * Complex(shape[entry], -shape[entry + 1]);
        rows(2 * k, column) = product.real();
        rows(2 * k + 1, column) = product.imag();
      }
    }
    return rows;
  }

  const ResponseMatrix& responses_;
  std::vector<OutputGroup> groups_;
  Index width_;
};

}  // namespace

ModalFit fit_shapes(const ResponseMatrix& responses, std::vector<Pole> poles) {
  const MatrixXd basis = modal_basis(responses, poles);
  const Index count = std::ssize(poles);
  const Index outputs = std::ssize(responses.outputs);
  const Index lines = responses.lines();
  ModalFit fit{std::move(poles), MatrixXcd(count, outputs), MatrixXd(count, outputs), responses.outputs,
               MatrixXd(lines, outputs)};
  for (const OutputGroup& group : group_outputs(responses)) {
    const Projection projection(group, basis);
    const MatrixXd fitted = basis * projection.coefficients;
    for (Index k = 0; k < fitted.cols(); ++k) {
      const Index output = group.members[k];
      for (Index r = 0; r < count; ++r) {
        const Vector2d entry = projection.coefficients.col(k).segment<2>(2 * r);
        const Eigen::Matrix2d covariance = projection.covariance.block<2, 2>(2 * r, 2 * r);
        fit.shapes(r, output) = {entry[0], entry[1]};
        fit.gains(r, output) = covariance.determinant() > 0 ? entry.dot(covariance.inverse() * entry) : 0;
      }
      const Eigen::Map<const MatrixXd> parts(fitted.col(k).data(), lines, 2 * responses.references());
      fit.outputs[output].real() = parts.leftCols(responses.references());
      fit.outputs[output].imag() = parts.rightCols(responses.references());
      fit.errors.col(output) =
          Eigen::Map<const MatrixXd>(projection.residuals.col(k).data(), lines, parts.cols())
              .rowwise()
              .squaredNorm();
    }
  }
  return fit;
}

ModalFit refine_poles(const ResponseMatrix& responses, std::vector<Pole> poles, int most_iterations) {
  const PoleProblem problem(responses);
  double cost = problem.cost(poles);
  double ridge = 1e-4;
  for (int iteration = 0; iteration < most_iterations && !poles.empty(); ++iteration) {
    const PoleProblem::Slope slope = problem.slope(poles);
    const double before = cost;
    while (cost == before && ridge < 1e4) {
      std::vector<Pole> trial =
          problem.moved(poles, regularised_inverse(slope.normal, ridge) * slope.descent);
      const double trial_cost = problem.cost(trial);
      ridge = trial_cost < cost ? std::max(ridge / 10, 1e-8) : ridge * 30;
      if (trial_cost < cost) std::tie(poles, cost) = std::pair(std::move(trial), trial_cost);
    }
    if (cost > (1 - 1e-5) * before) break;
  }
  return fit_shapes(responses, std::move(poles));
}

}  // namespace flextune::extraction
