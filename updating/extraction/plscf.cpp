#include "updating/extraction/plscf.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace flextune::extraction {
namespace {

/// Lays the band, with small margins, on the upper half of the unit circle.
struct CircleMap {
  double shift = 0;
  double step = 0;

  explicit CircleMap(const ResponseMatrix& responses) {
    const double margin = 0.02 * (responses.highest() - responses.lowest());
    shift = std::max(0.0, responses.lowest() - margin);
    step = std::numbers::pi / (responses.highest() + margin - shift);
  }
  [[nodiscard]] Complex pole(Complex root) const { return Complex(0, shift) - std::log(root) / step; }
};

/// The normal equations of the denominator alone, which the numerators have been eliminated from.
class ReducedEquations {
 public:
  ReducedEquations(const ResponseMatrix& responses, const CircleMap& map, Index order)
      : order_(order), size_(responses.references()), powers_(2 * responses.lines(), 2 * order + 1) {
    // Its column for d gives the sum over the lines of Re(h w^d), from the real rows of h.
    const VectorXd angles = (responses.frequencies.array() - map.shift) * map.step;
    for (Index d = -order; d <= order; ++d) {
      const VectorXd turned = static_cast<double>(d) * angles;
      powers_.col(order + d) << turned.array().cos(), turned.array().sin();
    }
    MatrixXcd products = MatrixXcd::Zero(responses.lines(), size_ * size_);
    VectorXd last_weights;
    MatrixXd whitener;
    for (const MatrixXcd& output : responses.outputs) {
      const VectorXd weights = responses.weights_of(output);
      if (last_weights.size() == 0 || weights != last_weights)
        whitener = numerator_whitener(last_weights = weights);
      const MatrixXcd h = weighted(output, weights);
      for (Index k = 0; k < products.cols(); ++k)
        products.col(k) += h.col(k % size_).conjugate().cwiseProduct(h.col(k / size_));
      eliminated_.emplace_back(whitener * toeplitz(weights.asDiagonal() * h, 1));
    }
    denominator_ = toeplitz(products, size_);
  }

  /// The whitener is triangular, so a lower order's equations are made of the leading rows and columns.
  [[nodiscard]] MatrixXd at(Index order) const {
    const Index unknowns = (order + 1) * size_;
    MatrixXd reduced = denominator_.topLeftCorner(unknowns, unknowns);
    for (const MatrixXd& rows : eliminated_) {
      const MatrixXd leading = rows.topLeftCorner(order + 1, unknowns);
      reduced.noalias() -= leading.transpose() * leading;
    }
    return reduced;
  }

 private:
  /// Block (j, k) is the sum over the lines of Re(h w^(k - j)), with h's columns laid out in `rows` rows.
  [[nodiscard]] MatrixXd toeplitz(const MatrixXcd& h, Index rows) const {
    const MatrixXd moments = real_rows(h).transpose() * powers_;
    const Index columns = h.cols() / rows;
    MatrixXd blocks((order_ + 1) * rows, (order_ + 1) * columns);
    for (Index j = 0; j <= order_; ++j) {
      for (Index k = 0; k <= order_; ++k)
        blocks.block(j * rows, k * columns, rows, columns) =
            moments.col(order_ + k - j).reshaped(rows, columns);
    }
    return blocks;
  }

  [[nodiscard]] MatrixXd numerator_whitener(const VectorXd& weights) const {
    MatrixXd normal = toeplitz(weights.cwiseAbs2().cast<Complex>(), 1);
    // Lines that crowd in one part of the band leave high powers undetermined.
    normal.diagonal() *= 1 + 1e-11;
    return whitening(normal).value_or(MatrixXd::Zero(normal.rows(), normal.cols()));
  }

  Index order_;
  Index size_;
  MatrixXd powers_;
  MatrixXd denominator_;
  std::vector<MatrixXd> eliminated_;
};

/// A participation is a null vector of D^T at a root, and so the head of an eigenvector of its companion.
std::vector<Pole> poles_of(const MatrixXd& reduced, const ResponseMatrix& responses, const CircleMap& map) {
  const Index size = responses.references();
  const Index free = reduced.rows() - size;
  MatrixXd companion = MatrixXd::Zero(free, free);
  companion.topRightCorner(free - size, free - size).setIdentity();
  companion.bottomRows(size) =
      least_squares(reduced.topLeftCorner(free, free), reduced.topRightCorner(free, size)).transpose();
  std::vector<Pole> poles;
  const std::optional<ComplexEigenPairs> roots =
      companion.allFinite() ? general_eigenpairs(companion) : std::nullopt;
  for (Index k = 0; roots && k < free; ++k) {
    const Pole pole{map.pole(roots->values[k]), roots->vectors.col(k).head(size).normalized()};
    const bool is_in_band =
        pole.value.imag() >= responses.lowest() && pole.value.imag() <= responses.highest();
    if (is_in_band && pole.damping_ratio() > -1e-7 && pole.damping_ratio() < 0.7) poles.push_back(pole);
  }
  return poles;
}

/// Whether two poles are within half a half-power width, or half a line, of each other.
bool is_near(const Pole& a, const Pole& b, const ResponseMatrix& responses) {
  const Index line = std::max<Index>(responses.line_at(a.value.imag()), 1);
  const double spacing = responses.frequencies[line] - responses.frequencies[line - 1];
  return std::abs(a.value - b.value) < 0.5 * (spacing - std::max(a.value.real(), b.value.real()));
}

}  // namespace

std::vector<DiagramPole> stabilisation_diagram(const ResponseMatrix& responses, int highest_order) {
  constexpr int most_orders = 40;
  const CircleMap map(responses);
  const ReducedEquations equations(responses, map, highest_order);
  std::vector<DiagramPole> diagram;
  std::size_t orders = 0;
  for (int order = highest_order; order >= 2;
       order -= (highest_order + most_orders - 1) / most_orders, ++orders) {
    for (Pole& pole : poles_of(equations.at(order), responses, map))
      diagram.push_back({order, std::move(pole)});
  }
  for (DiagramPole& entry : diagram) {
    std::set<int> agreeing;
    for (const DiagramPole& other : diagram) {
      if (is_near(entry.pole, other.pole, responses)) agreeing.insert(other.order);
    }
    entry.is_stable = agreeing.size() >= std::max<std::size_t>(3, orders / 6);
  }
  return diagram;
}

std::vector<Pole> stable_poles(const std::vector<DiagramPole>& diagram, const ResponseMatrix& responses) {
  // Each chosen pole stands for one pole of each order: the last order that it has stood in for is noted.
  std::vector<DiagramPole> chosen;
  for (const DiagramPole& entry : diagram) {
    if (!entry.is_stable) continue;
    DiagramPole* nearest = nullptr;
    const auto distance = [&](const DiagramPole& other) {
      return std::abs(other.pole.value - entry.pole.value);
    };
    for (DiagramPole& other : chosen) {
      const bool overlaps = distance(other) < -(other.pole.value + entry.pole.value).real() ||
                            is_near(entry.pole, other.pole, responses);
      if (other.order != entry.order && overlaps &&
          (nearest == nullptr || distance(other) < distance(*nearest)))
        nearest = &other;
    }
    if (nearest == nullptr) chosen.push_back(entry);
    if (nearest != nullptr) nearest->order = entry.order;
  }
  std::vector<Pole> poles;
  poles.reserve(chosen.size());
  for (const DiagramPole& entry : chosen) poles.push_back(entry.pole);
  return poles;
}

}  // namespace flextune::extraction
