#include "updating/search.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace flextune::updating {
namespace {

/// The stages before the final one. The balance is weighted by its start, so it gains from a second pass.
using Route = std::vector<Stage>;

std::vector<Route> routes_for(const Problem& problem, const VectorXd& start) {
  std::vector<Route> routes{
      {Stage::balance, Stage::balance, Stage::matched}, {Stage::ordered, Stage::matched}, {Stage::matched}};
  if (problem.misfit(Stage::eased, start)) routes.push_back({Stage::eased, Stage::matched});
  return routes;
}

constexpr LocalFitOptions rough_fit{.max_iterations = 40, .tolerance = 3e-3};

/// A pull towards u, relaxed tenfold a round, that lets all stiffnesses move together, and likewise all
/// masses and all dampers.
VectorXd eased_from(const Problem& problem, const Misfit& misfit, const VectorXd& u, Fitter& fitter) {
  MatrixXd apart = MatrixXd::Identity(u.size(), u.size());
  for (const auto matrix : {&LinearSystem::mass, &LinearSystem::damping, &LinearSystem::stiffness}) {
    const VectorXd together = problem.members(matrix).normalized();
    apart -= 0.99 * together * together.transpose();
  }
  const std::optional<Residuals> first = misfit(u);
  if (!first) return u;
  VectorXd moved = u;
  for (int round = 0; round < 7; ++round) {
    const double pull = std::sqrt(first->cost() * std::pow(0.1, round));
    moved = fitter.fit(anchored(misfit, u, pull * apart), moved, rough_fit).u;
  }
  return moved;
}

LocalFit descend(const Problem& problem, const Route& route, VectorXd u, Fitter& fitter) {
  u = problem.space().clamped(u);
  std::vector<VectorXd> steps;
  for (const Stage stage : route) {
    u = problem.made_physical(u);
    const Misfit misfit = problem.misfit(stage, u);
    if (!misfit) continue;
    if (stage == Stage::eased) u = eased_from(problem, robust(misfit), u, fitter);
    const LocalFit fit = fitter.fit(robust(misfit), u, rough_fit);
    if (stage != Stage::balance) steps.insert(steps.end(), fit.steps.begin(), fit.steps.end());
    u = fit.u;
  }
  u = problem.made_physical(u);
  LocalFit fit =
      fitter.fit(robust(problem.misfit(Stage::final, u)), u, {.max_iterations = 60, .tolerance = 1e-5});
  fit.follows(steps);
  return fit;
}

/// Draws starts. It uses the generator's own output, which unlike a distribution's is the same everywhere.
class StartSampler {
 public:
  explicit StartSampler(const Problem& problem) : problem_(&problem) {}

  /// A point within `spread` of `center`. A spread of 1 is a factor of 10, or one natural unit.
  VectorXd around(const VectorXd& center, double spread) {
    const ParameterSpace& space = problem_->space();
    VectorXd offset(space.size());
    for (Index k = 0; k < space.size(); ++k) {
      const double reach = spread * (space.is_logarithmic(k) ? std::numbers::ln10 : 1);
      const double low = std::max(space.lower()[k] - center[k], -reach);
      const double high = std::min(space.upper()[k] - center[k], reach);
      offset[k] = low + (high - low) * std::ldexp(generator_(), -32);
    }
    return center + offset;
  }

 private:
  const Problem* problem_;
  std::mt19937 generator_{1991};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the search must repeat.
};

bool have_same_cost(const LocalFit& a, const LocalFit& b) {
  return std::abs(a.cost - b.cost) <= 2e-3 * std::min(a.cost, b.cost) + 1e-10;
}

class Search {
 public:
  Search(const Problem& problem, double effort, Fitter& fitter)
      : problem_(&problem), effort_(effort), fitter_(&fitter) {}

  [[nodiscard]] const std::vector<LocalFit>& minima() const { return minima_; }
  /// Whether the best fit pairs everything, with residuals of the size that the deviations suggest.
  [[nodiscard]] bool is_plausible() const { return is_plausible_; }

  void try_from(const VectorXd& start, const Route& route) {
    if (fitter_->is_stopped()) return;
    fitter_->begin_start(std::min(spent() / allowed(), 0.99));
    const LocalFit fit = descend(*problem_, route, start, *fitter_);
    if (!std::isfinite(fit.cost)) return;
    if (!minima_.empty() && have_same_cost(fit, minima_.front())) {
      ++hits_;
    } else if (minima_.empty() || fit.cost < minima_.front().cost) {
      hits_ = 1;
      is_plausible_ = is_plausible(fit);
    }
    const auto is_known = [&](const LocalFit& known) {
      return have_same_cost(fit, known) && (fit.u - known.u).norm() < 0.02;
    };
    if (std::ranges::any_of(minima_, is_known)) return;
    minima_.insert(std::ranges::upper_bound(minima_, fit.cost, {}, &LocalFit::cost), fit);
  }

  /// A small model is searched a little even after an exact fit, since it may have a second answer.
  [[nodiscard]] bool is_finished() const {
    const double starts = fitter_->work().starts / effort_;
    if (fitter_->is_stopped() || spent() > allowed() || starts > most_starts) return true;
    if (minima_.empty() || (spent() < usual_work / 10 && starts < 24)) return false;
    return minima_.front().cost < 1e-10 || hits_ >= (is_plausible_ ? 4 : 16);
  }

 private:
  // In the units of Evidence::work. The usual work takes about a second.
  static constexpr double usual_work = 2e9;
  static constexpr double overhead = 1e5;
  static constexpr int most_starts = 400;

  [[nodiscard]] double spent() const {
    return static_cast<double>(fitter_->work().evaluations) * (problem_->work() + overhead) / effort_;
  }
  [[nodiscard]] double allowed() const { return (is_plausible_ ? 1 : 4) * usual_work; }

  [[nodiscard]] bool is_plausible(const LocalFit& fit) const {
    const std::optional<Residuals> residuals = problem_->misfit(Stage::final, fit.u)(fit.u);
    if (!residuals) return false;
    double freedom = 0;
    for (const Block& block : residuals->blocks) freedom += block.freedom;
    return residuals->penalty == 0 && residuals->cost() < 2 * freedom;
  }

  const Problem* problem_;
  double effort_;
  Fitter* fitter_;
  std::vector<LocalFit> minima_;
  int hits_ = 0;
  bool is_plausible_ = false;
};

}  // namespace

std::vector<LocalFit> search(const Problem& problem, const VectorXd& start, double effort, Fitter& fitter) {
  Search state(problem, effort, fitter);
  const std::vector<Route> routes = routes_for(problem, start);
  for (const Route& route : routes) state.try_from(start, route);
  // A part that starts too soft has modes of its own that can mimic the measured ones, and trap the balance.
  for (const double factor : {10, 100}) {
    if (state.is_plausible()) break;
    state.try_from(start + std::log(factor) * problem.members(&LinearSystem::stiffness), routes.front());
  }
  StartSampler sampler(problem);
  for (std::size_t k = 0; !state.is_finished(); ++k) {
    // By turns, anywhere around the start, and farther or nearer around the best so far.
    const bool is_fresh = k % 2 == 0 || state.minima().empty();
    const double spread = k / 2 / routes.size() % 2 == 0 ? 0.6 : 0.25;
    state.try_from(is_fresh ? sampler.around(start, 1) : sampler.around(state.minima().front().u, spread),
                   routes[k / 2 % routes.size()]);
  }
  return state.minima();
}

}  // namespace flextune::updating
