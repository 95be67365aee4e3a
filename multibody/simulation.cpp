#include "multibody/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "multibody/solver/equations_of_motion.hpp"

namespace flextune::multibody {
namespace {

/// About how far the mechanism can move in a short time from rest: a scale for the first steps, when it has
/// not yet moved at all.
double first_motion(const Mechanism& mechanism, const std::vector<SmoothInterval>& intervals, double time) {
  State state = mechanism.initial_state();
  const double total_mass = VectorXd(mechanism.mass().diagonal()).cwiseAbs().sum();
  double motion = time * state.v.cwiseAbs().maxCoeff();
  for (const SmoothInterval& interval : intervals) {
    if (motion > 0) break;
    state.time = state.interval = (interval.start + interval.end) / 2;
    const double span = std::min(time, interval.end - interval.start);
    motion = mechanism.force(state).cwiseAbs().sum() / total_mass * span * span;
  }
  return motion;
}

}  // namespace

SimulationSummary simulate(const MultibodyModel& model, const std::vector<Load>& loads,
                           const Simulation& settings, double size) {
  const Mechanism& mechanism = model.mechanism();
  const Index n = mechanism.size();
  const std::vector<double> outputs = settings.output_times();
  const std::vector<SmoothInterval> intervals = smooth_intervals(loads, outputs);
  const double floor =
      first_motion(mechanism, intervals, std::min(settings.output_step, settings.duration / 200));
  EquationsOfMotion equations(
      mechanism, {settings.tolerance.value_or(default_tolerance), floor > 0 ? floor : size, size});
  Ida ida(equations, equations.size(), {.controlled = n, .max_order = 2});

  State state = mechanism.initial_state();
  SimulationSummary summary{.history = History(outputs.size()), .first = mechanism.invariants(state)};
  try {
    for (const SmoothInterval& interval : intervals) {
      state.interval = (interval.start + interval.end) / 2;
      const auto [y, rate] = equations.begin_interval(state);
      const double first_step = 1e-5 * std::min(settings.output_step, interval.end - interval.start);
      ida.start(interval.start, y, rate, std::max(first_step, 1e-14 * interval.end), interval.end);
      for (const double time : interval.outputs) {
        ida.advance(time);
        state = equations.state(time, ida.y());
        summary.history.record(time, model.readings(state, ida.rate().segment(n, n)), state.q);
        summary.constraint_drift = std::max(summary.constraint_drift,
                                            mechanism.constraint_values(state.q).lpNorm<Eigen::Infinity>());
      }
      ida.advance(interval.end);
      state = equations.state(interval.end, ida.y());
      const Ida::Work work = ida.work();
      summary.work.steps += work.steps;
      summary.work.residuals += work.residuals;
      summary.work.factorizations += work.factorizations;
    }
  } catch (const IntegrationFailure& failure) {
    summary.failure =
        fmt::format("the integration stopped after t = {:.6g} s ({})", state.time, failure.what());
  }
  summary.last = mechanism.invariants(state);
  return summary;
}

}  // namespace flextune::multibody
