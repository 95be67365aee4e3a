#include "updating/extraction/pole_selection.hpp"

#include <algorithm>
#include <cmath>

namespace flextune::extraction {
namespace {

constexpr int usual_iterations = 8;

/// The lines within three half-power half-widths of a pole, and 15 on either side at least.
std::pair<Index, Index> lines_around(Complex pole, const ResponseMatrix& responses) {
  constexpr Index reach = 15;
  const Index middle = responses.line_at(pole.imag());
  const Index first =
      std::max<Index>(0, std::min(middle - reach, responses.line_at(pole.imag() + 3 * pole.real())));
  const Index last = std::min(responses.lines() - 1,
                              std::max(middle + reach, responses.line_at(pole.imag() - 3 * pole.real())));
  return {first, last - first + 1};
}

double likeness(const VectorXcd& a, const VectorXcd& b) {
  return std::norm(a.dot(b)) / (a.squaredNorm() * b.squaredNorm());
}

/// A peak that is not quite a linear mode's draws a second pole, with the same shape, into its half-power
/// band.
bool has_stronger_twin(const ModalFit& fit, Index r) {
  for (Index other = 0; other < std::ssize(fit.poles); ++other) {
    const Pole& a = fit.poles[r];
    const Pole& b = fit.poles[other];
    if (fit.gains.row(other).sum() > fit.gains.row(r).sum() &&
        std::abs((a.value - b.value).imag()) < -2 * (a.value + b.value).real() &&
        likeness(fit.shapes.row(r), fit.shapes.row(other)) > 0.9) {
      return true;
    }
  }
  return false;
}

/// `noise` is laid out as the fit's errors.
VectorXd significance_of(const ModalFit& fit, const MatrixXd& noise, const ResponseMatrix& responses) {
  VectorXd significance(std::ssize(fit.poles));
  for (Index r = 0; r < significance.size(); ++r) {
    const auto [first, count] = lines_around(fit.poles[r].value, responses);
    const VectorXd around = noise.middleRows(first, count).colwise().sum();
    // A mode that only one output sees must stand out more there.
    const double local =
        (around.array() > 0).select(fit.gains.row(r).transpose().array() / around.array(), 0).maxCoeff() / 4;
    significance[r] = around.sum() > 0 ? std::max(fit.gains.row(r).sum() / around.sum(), local) : 0;
  }
  return significance;
}

/// What the fullest fit leaves is taken as the noise, and stays so: were it to grow as poles are dropped, one
/// weak mode would take its neighbours with it. No data are believed beyond five digits.
MatrixXd noise_of(const ModalFit& fit, const ResponseMatrix& responses) {
  MatrixXd noise = fit.errors;
  for (Index k = 0; k < noise.cols(); ++k)
    noise.col(k) += 1e-10 * weighted(responses.outputs[k], responses.weights).rowwise().squaredNorm();
  return noise;
}

ModalFit without_insignificant(ModalFit fit, const MatrixXd& noise, const ResponseMatrix& responses) {
  constexpr double twin_threshold = 100;
  for (bool is_refined = true; !fit.poles.empty();) {
    VectorXd significance = significance_of(fit, noise, responses);
    for (Index r = 0; r < significance.size(); ++r)
      significance[r] /= has_stronger_twin(fit, r) ? twin_threshold : 1;
    Index least = 0;
    const bool is_settled = significance.minCoeff(&least) >= 1;
    if (is_settled && is_refined) break;
    // Of two poles that share a peak, the one that is left must move before it can be judged.
    const int iterations = has_stronger_twin(fit, least) ? 2 : 0;
    if (!is_settled) fit.poles.erase(fit.poles.begin() + least);
    fit = refine_poles(responses, std::move(fit.poles), is_settled ? usual_iterations : iterations);
    is_refined = is_settled;
  }
  return fit;
}

/// A pole at the highest peak of the error that no pole accounts for.
std::optional<Pole> pole_at_error_peak(const ModalFit& fit, const ResponseMatrix& responses,
                                       const std::vector<Pole>& tried) {
  const VectorXd errors = fit.errors.rowwise().sum();
  VectorXd smoothed = errors;
  smoothed.head(errors.size() - 1) += errors.tail(errors.size() - 1);
  smoothed.tail(errors.size() - 1) += errors.head(errors.size() - 1);
  for (const Pole& pole : tried) {
    const auto [first, count] = lines_around(pole.value, responses);
    smoothed.segment(first, count).setZero();
  }
  Index peak = 0;
  if (smoothed.maxCoeff(&peak) <= 6 * errors.mean()) return std::nullopt;
  Index above = peak;
  Index below = peak;
  while (above + 1 < errors.size() && smoothed[above] > smoothed[peak] / 2) ++above;
  while (below > 0 && smoothed[below] > smoothed[peak] / 2) --below;
  Index output = 0;
  fit.errors.row(peak).maxCoeff(&output);
  const VectorXcd left = responses.outputs[output].row(peak) - fit.outputs[output].row(peak);
  if (!left.allFinite() || left.isZero(0)) return std::nullopt;
  return Pole{
      {(responses.frequencies[below] - responses.frequencies[above]) / 3, responses.frequencies[peak]},
      left.normalized()};
}

}  // namespace

Selection select_poles(const ResponseMatrix& responses, std::vector<Pole> candidates) {
  for (Pole& pole : candidates) pole.value.real(std::min(pole.value.real(), -1e-7 * pole.value.imag()));
  const double margin = 0.1 * (responses.highest() - responses.lowest());
  for (const double outside : {responses.lowest() - margin, responses.highest() + margin}) {
    if (outside > 0)
      candidates.push_back({{-margin / 5, outside}, VectorXcd::Ones(responses.references()).normalized()});
  }
  ModalFit fit = refine_poles(responses, std::move(candidates), usual_iterations);
  MatrixXd noise = noise_of(fit, responses);
  fit = without_insignificant(std::move(fit), noise, responses);
  std::vector<Pole> failed;
  for (int tries = 0; failed.size() < 2 && tries < 20; ++tries) {
    const std::optional<Pole> added = pole_at_error_peak(fit, responses, failed);
    if (!added) break;
    std::vector<Pole> poles = fit.poles;
    poles.push_back(*added);
    ModalFit trial = refine_poles(responses, std::move(poles), usual_iterations);
    MatrixXd trial_noise = noise_of(trial, responses);
    if (trial_noise.sum() > noise.sum()) trial_noise = noise;
    trial = without_insignificant(std::move(trial), trial_noise, responses);
    if (trial.poles.size() >= fit.poles.size() && trial.errors.sum() < 0.98 * fit.errors.sum()) {
      fit = std::move(trial);
      noise = std::move(trial_noise);
    } else {
      failed.push_back(*added);
    }
  }
  fit = refine_poles(responses, std::move(fit.poles), 20);
  return {fit, significance_of(fit, noise, responses)};
}

}  // namespace flextune::extraction
