#include "jobs/simulate.hpp"

#include <chrono>
#include <cmath>

#include "io/tables/csv_writer.hpp"
#include "io/vtk_series.hpp"
#include "jobs/motion_results.hpp"
#include "jobs/report/figures.hpp"

namespace flextune::jobs {
namespace {

/// Returns the scale that it used.
double write_animation(const Job& job, const multibody::MultibodyModel& model, const History& history,
                       std::optional<double> scale) {
  const Scene scene = draw(job.model(), job.p());
  const SparseMatrix map = scene_map(scene, model);
  if (!scale) {
    double largest = 0;
    for (const auto& frame : history.frames())
      largest = std::max(largest, (map * frame.coordinates).lpNorm<Eigen::Infinity>());
    const bool is_small = largest > 0 && largest < 0.02 * scene.size();
    scale = is_small ? std::round(0.1 * scene.size() / largest) : 1;
  }
  io::VtkSeries series(job.folder(), "animation", scene, *scale);
  for (const auto& [time, coordinates] : history.frames()) series.add(time, map * coordinates);
  series.finish();
  return *scale;
}

void report_balance(Job& job, const multibody::Balance& balance) {
  const auto book = [&](const char* key, auto member, double error, const auto& json) {
    job.result()[key] = Json::Object{{"first", json(balance.first.*member)},
                                     {"last", json(balance.last.*member)},
                                     {"supplied", json(balance.supplied.*member)},
                                     {"error", error}};
  };
  using multibody::Invariants;
  book("energy", &Invariants::energy, balance.energy_error, std::identity());
  book("momentum", &Invariants::momentum, balance.momentum_error, Json::list);
  book("angular_momentum", &Invariants::angular_momentum, balance.angular_momentum_error, Json::list);
  job.result()["constraint_drift"] = balance.constraint_drift;
  job.say("balance: energy {:.1e}, momentum {:.1e}, angular momentum {:.1e}; constraint drift {:.1e}",
          balance.energy_error, balance.momentum_error, balance.angular_momentum_error,
          balance.constraint_drift);
}

void report_events(Job& job, const std::vector<multibody::Event>& events) {
  job.result()["events"] = Json::Array{};
  for (const auto& [time, joint, action] : events) {
    job.result()["events"].push_back(Json::Object{{"time_s", time}, {"joint", joint}, {"action", action}});
    job.say("{:.6g} s: '{}' {}", time, joint, action);
  }
}

}  // namespace

const Simulation& simulation_settings(const Model& model) {
  if (!model.simulation || model.simulation->duration == 0) {
    throw InputError(model.source,
                     "a response in time needs a [simulation] with 'duration' and 'output_step'; add them");
  }
  return *model.simulation;
}

void write_history(const Job& job, const std::string& name, const History& history) {
  std::vector<std::string> names = names_of(job.model().sensors);
  names.insert(names.begin(), "time_s");
  MatrixXd rows(history.times().size(), names.size());
  for (Index k = 0; k < rows.rows(); ++k) {
    rows(k, 0) = history.times()[k];
    rows.row(k).tail(rows.cols() - 1) = history.readings()[k];
  }
  job.write(name, io::csv_text(names, rows));
}

multibody::SimulationSummary run_simulation(Job& job, const SimulateOptions& options) {
  const Simulation& settings = simulation_settings(job.model());
  job.claim("history.csv");
  multibody::MultibodyModel model = build_mechanism(job);
  const auto start = std::chrono::steady_clock::now();
  multibody::SimulationSummary summary = multibody::simulate(model, settings, job.progress());
  job.result()["solver_seconds"] =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  job.result()["coordinates"] = model.mechanism().size();
  job.result()["steps"] = summary.work.steps;
  job.result()["residuals"] = summary.work.residuals;
  job.result()["factorizations"] = summary.work.factorizations;
  write_history(job, "history.csv", summary.history);
  if (!options.without_animation)
    job.result()["animation_scale"] = write_animation(job, model, summary.history, options.scale);
  report_events(job, summary.events);
  report_balance(job, summary.balance);
  for (const std::string& warning : summary.warnings) job.warn(warning);
  if (summary.failure) job.warn(*summary.failure);
  return summary;
}

Outcome simulate(const Request& request, const SimulateOptions& options) {
  Job job(request);
  const multibody::SimulationSummary summary = run_simulation(job, options);
  std::vector<std::vector<std::string>> rows{{"sensor", "last", "min", "max"}};
  job.result()["sensors"] = Json::Object{};
  for (Index k = 0; k < std::ssize(job.model().sensors) && !summary.history.times().empty(); ++k) {
    const VectorXd values = summary.history.channel(k);
    std::vector<std::string>& row = rows.emplace_back(1, job.model().sensors[k].name);
    for (const auto& [key, value] : {std::pair{"value", values[values.size() - 1]},
                                     {"min", values.minCoeff()},
                                     {"max", values.maxCoeff()}}) {
      job.result()["sensors"][row[0]][key] = value;
      row.push_back(fmt::format("{:.6g}", value));
    }
  }
  job.say_table(rows);
  show_histories(job, job.model().sensors, summary.history);
  job.conclude(summary.failure ? "the simulation did NOT reach its end"
                               : fmt::format("simulated {:g} s in {} steps",
                                             simulation_settings(job.model()).duration, summary.work.steps));
  return job.finish(!summary.failure);
}

}  // namespace flextune::jobs
