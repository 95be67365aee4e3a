#include "jobs/update.hpp"

#include <algorithm>

#include "jobs/fitting/methods.hpp"
#include "jobs/fitting/pair_results.hpp"
#include "jobs/fitting/parameter_results.hpp"
#include "jobs/fitting/refit.hpp"
#include "jobs/fitting/signal_results.hpp"
#include "jobs/report/figures.hpp"

namespace flextune::jobs {
namespace {

using updating::Estimate;
using updating::Outlier;

/// Whether the model has most of the measured modes. A minimum that leaves many out is no answer.
bool review_modes(Job& job, const TestBench& bench, std::size_t k, const VectorXd& p,
                  const PairReport& report) {
  const std::vector<updating::ModePair> pairs = report_pairs(job, bench, k, p, report).pairs;
  const auto used = std::ranges::count_if(pairs, &updating::ModePair::used);
  const auto unpaired =
      std::ranges::count_if(pairs, [](const auto& pair) { return pair.used && !pair.partner; });
  const auto is_poor = [](const auto& pair) {
    return pair.used && pair.partner &&
           (std::abs(pair.partner->error_percent) > 5 || pair.partner->mac.value_or(1) < 0.8);
  };
  const std::string& file = bench.test(k).source.file;
  if (const auto poor = std::ranges::count_if(pairs, is_poor); poor > 0) {
    job.warn(fmt::format(
        "{}: {} of the modes are still over 5 % off, or have a MAC under 0.8; the model lacks something "
        "that the test has, or a better answer was not found",
        file, poor));
  }
  if (2 * unpaired <= used) return true;
  job.warn(fmt::format(
      "{}: the best fit that was found explains only {} of {} modes; check the units and the sensors, "
      "start nearer, or raise --effort",
      file, used - unpaired, used));
  return false;
}

/// Whether the model follows some channel at least.
bool review_signals(Job& job, const TestBench& bench, std::size_t k, const VectorXd& p,
                    std::size_t outliers) {
  constexpr double poor_difference = 0.5;
  const Test& test = bench.test(k);
  std::string poor;
  bool follows_any = false;
  for (const auto& [sensor, difference] : report_signals(job, bench, k, p)) {
    if (!test.uses(sensor)) continue;
    follows_any = follows_any || difference < 0.9;
    if (difference > poor_difference)
      poor += fmt::format("{}'{}'", poor.empty() ? "" : ", ", job.model().sensors[sensor].name);
  }
  if (!poor.empty()) {
    job.warn(fmt::format(
        "{}: the model follows {} poorly; check the units, signs and inputs, start nearer, or raise --effort",
        test.source.file, poor));
  }
  if (outliers > 0)
    job.warn(fmt::format("{}: {} values disagree with the rest, and were given next to no weight",
                         test.source.file, outliers));
  return follows_any;
}

/// Whether the answer explains every test.
bool review_tests(Job& job, const TestBench& first, const TestBench& bench, const Estimate& estimate,
                  const std::string& method) {
  bool explains = true;
  job.result()["pairs"] = Json::Array{};
  for (std::size_t k = 0; k < bench.size(); ++k) {
    std::vector<Outlier> outliers = estimate.outliers;
    std::erase_if(outliers,
                  [&](const Outlier& outlier) { return outlier.block.test != static_cast<Index>(k); });
    job.say("");
    explains &=
        std::holds_alternative<ModalTest>(bench.test(k).data)
            ? review_modes(job, bench, k, estimate.parameters,
                           {.criterion = modal_criterion(method), .outliers = outliers, .first = &first})
            : review_signals(job, bench, k, estimate.parameters, outliers.size());
  }
  return explains;
}

void show_convergence(Job& job, const Estimate& estimate) {
  const Index count = std::ssize(estimate.steps) - 1;
  if (count < 2) return;
  VectorXd distances(count);
  for (Index k = 0; k < count; ++k)
    distances[k] = 100 * (estimate.steps[k] - estimate.steps.back()).lpNorm<Eigen::Infinity>();
  job.section("Convergence");
  job.show(curves_figure(
      fmt::format("The descent that gave the answer; there were {}", std::max(1, estimate.work.starts)),
      "iteration", "distance from the answer, %",
      {{"", VectorXd::LinSpaced(count, 1, static_cast<double>(count)), distances.cwiseMax(1e-10)}}, true));
}

}  // namespace

std::vector<std::string> update_methods() { return method_names(); }

Outcome update(const Request& request, const UpdateOptions& options) {
  Job job(request, true);
  const Model& model = job.model();
  job.claim("updated.toml");
  require_tests(model);
  require_free_parameters(model);
  require_suitable(options.method, model.tests);
  const TestBench first(model, model.tests, job.p());
  first.warn_of_radians(job);
  const auto [estimate, bench] =
      fit_and_confirm(job, model.tests, first, [&](const TestBench& on, updating::EstimateOptions settings) {
        settings.effort = options.effort;
        return fit_by(options.method, model, on, settings);
      });

  job.result()["method"] = options.method;
  report_parameters(job, estimate);
  report_trust(job, estimate);
  const bool converged = review_tests(job, first, bench, estimate, options.method) && estimate.converged;
  job.result()["converged"] = converged;
  show_convergence(job, estimate);
  job.conclude(fmt::format("{} in {} iterations; the measurements determine {} of {} parameter combinations",
                           converged ? "converged" : "NOT converged", iterations_of(estimate),
                           estimate.uncertainty.rank, estimate.free.size()));
  return job.finish(converged);
}

}  // namespace flextune::jobs
