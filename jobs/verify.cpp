#include "jobs/verify.hpp"

#include <algorithm>

#include "jobs/structure.hpp"
#include "model/linear/transient.hpp"

namespace flextune::jobs {
namespace {

/// What would drive one model and not the other makes a comparison meaningless.
void refuse_unmatched(const Model& model, const Simulation& settings, const VectorXd& p) {
  const auto refuse = [](const Source& source, const char* what) {
    throw InputError(
        source,
        fmt::format("the linear model has no {}, so it cannot be compared; use 'simulate' or 'linearize'",
                    what));
  };
  for (const Controller& controller : model.controllers) refuse(controller.source, "controllers");
  for (const Wheel& wheel : model.wheels) refuse(wheel.source, "wheels");
  for (const BaseMotion& base : model.base_motions) refuse(base.source, "base motion in time");
  for (const Joint& joint : model.joints) {
    if (joint.motion || !joint.preload.is_zero()) refuse(joint.source, "prescribed motions or preloads");
  }
  if (settings.starts_static || !value_at(settings.spin, p).isZero(0))
    refuse(model.source, "spin or static start");
  if (std::ranges::none_of(model.sensors, is_linear_reading)) {
    throw InputError(model.source, "there is nothing to compare; add a [[sensor]] of motion");
  }
}

/// The RMS of a sensor's difference, over that of its nonlinear response. A sensor that hardly moves is
/// measured against a hundredth of the liveliest of its kind, since it shows only what symmetry should
/// cancel.
double difference(const std::vector<Sensor>& sensors, Index sensor, const History& linear,
                  const History& nonlinear) {
  double size = nonlinear.channel(sensor).norm();
  for (Index k = 0; k < std::ssize(sensors); ++k) {
    if (sensors[k].kind != sensors[sensor].kind || sensors[k].quantity != sensors[sensor].quantity) continue;
    size = std::max(size, 0.01 * nonlinear.channel(k).norm());
  }
  return size > 0 ? (linear.channel(sensor) - nonlinear.channel(sensor)).norm() / size : 0;
}

}  // namespace

Outcome verify(const Request& request, const VerifyOptions& options) {
  Job job(request);
  const Model& model = job.model();
  refuse_unmatched(model, simulation_settings(model), job.p());
  const Structure structure = build_structure(model, job.p(), {.for_loads = true});
  const History linear = linear_response(model, *structure.linear, simulation_settings(model), job.p());
  write_history(job, "linear_history.csv", linear);
  const multibody::SimulationSummary summary = run_simulation(job, options.simulation);
  job.result()["verified"] = false;
  if (summary.failure) return job.finish(false);

  double largest = 0;
  std::vector<std::vector<std::string>> rows{{"sensor", "difference %"}};
  for (Index k = 0; k < std::ssize(model.sensors); ++k) {
    if (!is_linear_reading(model.sensors[k])) continue;
    const double own = difference(model.sensors, k, linear, summary.history);
    largest = std::max(largest, own);
    job.result()["sensors"][model.sensors[k].name]["difference"] = own;
    rows.push_back({model.sensors[k].name, fmt::format("{:.2f}", 100 * own)});
  }
  job.say_table(rows);
  const bool verified = largest <= options.tolerance;
  job.result()["verified"] = verified;
  job.say("{}: the linear and the nonlinear model differ by up to {:.2f} %; {:g} % is allowed",
          verified ? "verified" : "NOT verified", 100 * largest, 100 * options.tolerance);
  return job.finish(verified);
}

}  // namespace flextune::jobs
