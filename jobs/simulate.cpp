#include "jobs/simulate.hpp"

#include <cmath>

#include "io/tables/csv_writer.hpp"
#include "io/vtk_series.hpp"

namespace flextune::jobs {
namespace {

/// Returns the scale that it used.
double write_animation(const Job& job, const Scene& scene, const multibody::MultibodyModel& model,
                       const History& history, std::optional<double> scale) {
  const SparseMatrix map = displacement_map(
      scene, [&](const std::string& part, const Vector3d& point) { return model.displacement(part, point); });
  if (!scale) {
    double largest = 0;
    for (const auto& frame : history.frames())
      largest = std::max(largest, (map * frame.coordinates).cwiseAbs().maxCoeff());
    const bool is_small = largest > 0 && largest < 0.02 * scene.size();
    scale = is_small ? std::round(0.1 * scene.size() / largest) : 1;
  }
  io::VtkSeries series(job.folder(), "animation", scene, *scale);
  for (const auto& [time, coordinates] : history.frames()) series.add(time, map * coordinates);
  series.finish();
  return *scale;
}

}  // namespace

const Simulation& simulation_settings(const Model& model) {
  if (!model.simulation)
    throw InputError(model.source, "there is no [simulation]; add one, with 'duration' and 'output_step'");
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
  const Scene scene = draw(job.model(), job.p());
  const multibody::MultibodyModel model(job.model(), job.p());
  multibody::SimulationSummary summary =
      multibody::simulate(model, job.model().loads, settings, scene.size());
  write_history(job, "history.csv", summary.history);
  job.result()["animation_scale"] = write_animation(job, scene, model, summary.history, options.scale);
  job.result()["steps"] = summary.work.steps;
  job.result()["constraint_drift"] = summary.constraint_drift;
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
  return job.finish(!summary.failure);
}

}  // namespace flextune::jobs
