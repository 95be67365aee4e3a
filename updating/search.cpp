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

struct Descent {
  LocalFit fit{};
  Work work{.starts = 1};
};

constexpr LocalFitOptions rough_fit{.max_iterations = 40, .tolerance = 3e-3};

/// A pull towards u, relaxed tenfold a round, that lets all stiffnesses move together, and likewise all
/// masses and all dampers.
VectorXd eased_from(const Problem& problem, const Misfit& misfit, const VectorXd& u, Work& work) {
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
    const LocalFit fit = fit_locally(anchored(misfit, u, pull * apart), problem.space(), moved, rough_fit);
    work.add(fit);
    moved = fit.u;
  }
  return moved;
}

Descent descend(const Problem& problem, const Route& route, VectorXd u) {
  Descent descent;
  u = problem.space().clamped(u);
  int iterations = 0;
  for (const Stage stage : route) {
    u = problem.made_physical(u);
    const Misfit misfit = problem.misfit(stage, u);
    if (!misfit) continue;
    if (stage == Stage::eased) u = eased_from(problem, robust(misfit), u, descent.work);
    const LocalFit fit = fit_locally(robust(misfit), problem.space(), u, rough_fit);
    descent.work.add(fit);
    if (stage != Stage::balance) iterations += fit.iterations;
    u = fit.u;
  }
  u = problem.made_physical(u);
  descent.fit = fit_locally(robust(problem.misfit(Stage::final, u)), problem.space(), u,
                            {.max_iterations = 60, .tolerance = 1e-5});
  descent.work.add(descent.fit);
  descent.fit.iterations += iterations;
  return descent;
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
  Search(const Problem& problem, double effort) : problem_(&problem), effort_(effort) {}

  [[nodiscard]] const SearchSummary& summary() const { return summary_; }
  /// Whether the best fit pairs everything, with residuals of the size that the deviations suggest.
  [[nodiscard]] bool is_plausible() const { return is_plausible_; }

  void record(const Descent& descent) {
    summary_.work += descent.work;
    const LocalFit& fit = descent.fit;
    if (!std::isfinite(fit.cost)) return;
    std::vector<LocalFit>& minima = summary_.minima;
    if (!minima.empty() && have_same_cost(fit, minima.front())) {
      ++hits_;
    } else if (minima.empty() || fit.cost < minima.front().cost) {
      hits_ = 1;
      is_plausible_ = is_plausible(fit);
    }
    const auto is_known = [&](const LocalFit& known) {
      return have_same_cost(fit, known) && (fit.u - known.u).norm() < 0.02;
    };
    if (std::ranges::any_of(minima, is_known)) return;
    minima.insert(std::ranges::upper_bound(minima, fit.cost, {}, &LocalFit::cost), fit);
  }

  /// A small model is searched a little even after an exact fit, since it may have a second answer.
  [[nodiscard]] bool is_finished() const {
    const double spent =
        static_cast<double>(summary_.work.evaluations) * (problem_->work() + overhead) / effort_;
    const double starts = summary_.work.starts / effort_;
    if (spent > (is_plausible_ ? 1 : 4) * usual_work || starts > most_starts) return true;
    if (summary_.minima.empty() || (spent < usual_work / 10 && starts < 24)) return false;
    return summary_.minima.front().cost < 1e-10 || hits_ >= (is_plausible_ ? 4 : 16);
  }

 private:
  // In the units of Evidence::work. The usual work takes about a second.
  static constexpr double usual_work = 2e9;
  static constexpr double overhead = 1e5;
  static constexpr int most_starts = 400;

  [[nodiscard]] bool is_plausible(const LocalFit& fit) const {
    const std::optional<Residuals> residuals = problem_->misfit(Stage::final, fit.u)(fit.u);
    if (!residuals) return false;
    double freedom = 0;
    for (const Block& block : residuals->blocks) freedom += block.freedom;
    return residuals->penalty == 0 && residuals->cost() < 2 * freedom;
  }

  const Problem* problem_;
  double effort_;
  SearchSummary summary_;
  int hits_ = 0;
  bool is_plausible_ = false;
};

}  // namespace

SearchSummary search(const Problem& problem, const VectorXd& start, double effort) {
  Search state(problem, effort);
  const std::vector<Route> routes = routes_for(problem, start);
  for (const Route& route : routes) state.record(descend(problem, route, start));
  // A part that starts too soft has modes of its own that can mimic the measured ones, and trap the balance.
  for (const double factor : {10, 100}) {
    if (state.is_plausible()) break;
    state.record(descend(problem, routes.front(),
                         start + std::log(factor) * problem.members(&LinearSystem::stiffness)));
  }
  StartSampler sampler(problem);
  for (std::size_t k = 0; !state.is_finished(); ++k) {
    // By turns, anywhere around the start, and nearer or farther around the best so far.
    const auto& minima = state.summary().minima;
    const bool is_fresh = k % 2 == 0 || minima.empty();
    const VectorXd from = is_fresh
                              ? sampler.around(start, 1)
                              : sampler.around(minima.front().u, k / 2 / routes.size() % 2 == 0 ? 0.6 : 0.25);
    state.record(descend(problem, routes[k / 2 % routes.size()], from));
  }
  return state.summary();
}

}  // namespace flextune::updating
