#include "jobs/verify.hpp"

#include "jobs/structure.hpp"
#include "model/linear/transient.hpp"

namespace flextune::jobs {
namespace {

/// The RMS of each sensor's difference, over that of its nonlinear response. A sensor that hardly moves is
/// measured against a hundredth of the liveliest of its kind, since it shows only what symmetry should
/// cancel.
VectorXd differences(const std::vector<Sensor>& sensors, const History& linear, const History& nonlinear) {
  std::array<double, 3> liveliest{};
  for (Index k = 0; k < std::ssize(sensors); ++k) {
    double& largest = liveliest[static_cast<int>(sensors[k].quantity)];
    largest = std::max(largest, nonlinear.channel(k).norm());
  }
  VectorXd result(sensors.size());
  for (Index k = 0; k < result.size(); ++k) {
    const double size =
        std::max(nonlinear.channel(k).norm(), 0.01 * liveliest[static_cast<int>(sensors[k].quantity)]);
    result[k] = size > 0 ? (linear.channel(k) - nonlinear.channel(k)).norm() / size : 0;
  }
  return result;
}

}  // namespace

Outcome verify(const Request& request, const VerifyOptions& options) {
  Job job(request);
  const Model& model = job.model();
  if (model.sensors.empty()) throw InputError(model.source, "there is nothing to compare; add a [[sensor]]");
  const Structure structure = build_structure(model, job.p(), {.for_loads = true});
  const History linear = linear_response(model, *structure.linear, simulation_settings(model), job.p());
  write_history(job, "linear_history.csv", linear);
  const multibody::SimulationSummary summary = run_simulation(job, options.simulation);
  job.result()["verified"] = false;
  if (summary.failure) return job.finish(false);

  const VectorXd difference = differences(model.sensors, linear, summary.history);
  std::vector<std::vector<std::string>> rows{{"sensor", "difference %"}};
  for (Index k = 0; k < difference.size(); ++k) {
    job.result()["sensors"][model.sensors[k].name]["difference"] = difference[k];
    rows.push_back({model.sensors[k].name, fmt::format("{:.2f}", 100 * difference[k])});
  }
  job.say_table(rows);
  const bool verified = difference.maxCoeff() <= options.tolerance;
  job.result()["verified"] = verified;
  job.say("{}: the linear and the nonlinear model differ by up to {:.2f} %; {:g} % is allowed",
          verified ? "verified" : "NOT verified", 100 * difference.maxCoeff(), 100 * options.tolerance);
  return job.finish(verified);
}

}  // namespace flextune::jobs
