#include "jobs/update.hpp"

#include "jobs/fitting/pair_results.hpp"
#include "jobs/fitting/parameter_results.hpp"
#include "jobs/fitting/refit.hpp"
#include "updating/modal/modal_evidence.hpp"

namespace flextune::jobs {
namespace {

using namespace updating;

ModalCriterion modal_criterion(const std::string& method) {
  if (method == "components") return components_criterion();
  return method == "direction" ? direction_criterion() : ModalCriterion{};
}

Estimate fit(const Model& model, const TestBench& bench, const UpdateOptions& options,
             EstimateOptions settings) {
  std::vector<std::shared_ptr<const Evidence>> evidence;
  for (std::size_t k = 0; k < bench.size(); ++k) {
    evidence.push_back(
        std::make_shared<ModalEvidence>(bench.specimen(k), bench.test(k), modal_criterion(options.method)));
  }
  settings.search = settings.search && options.method == "default";
  settings.effort = options.effort;
  return estimate(Problem(model.parameters, std::move(evidence)), settings);
}

}  // namespace

std::vector<std::string> update_methods() { return {"default", "components", "direction"}; }

Outcome update(const Request& request, const UpdateOptions& options) {
  Job job(request, true);
  const Model& model = job.model();
  job.claim("updated.toml");
  require_tests(model);
  require_free_parameters(model);
  const auto [estimate, bench] = fit_and_confirm(job, model.tests, TestBench(model, model.tests, job.p()),
                                                 [&](const TestBench& on, const EstimateOptions& settings) {
                                                   return fit(model, on, options, settings);
                                                 });

  job.result()["method"] = options.method;
  report_parameters(job, estimate);
  report_trust(job, estimate);
  job.result()["pairs"] = Json::Array{};
  for (std::size_t k = 0; k < bench.size(); ++k) {
    std::vector<Outlier> outliers = estimate.outliers;
    std::erase_if(outliers,
                  [&](const Outlier& outlier) { return outlier.block.test != static_cast<Index>(k); });
    job.say("");
    report_pairs(job, bench, k, estimate.parameters, {modal_criterion(options.method), outliers});
  }
  job.say("\n{} in {} iterations; the measurements determine {} of {} parameter combinations",
          estimate.converged ? "converged" : "NOT converged", estimate.iterations, estimate.uncertainty.rank,
          estimate.free.size());
  return job.finish(estimate.converged);
}

}  // namespace flextune::jobs
