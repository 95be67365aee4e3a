#include "jobs/statics.hpp"

#include "io/vtk_series.hpp"
#include "jobs/motion_results.hpp"

namespace flextune::jobs {

Outcome statics(const Request& request, const StaticOptions& options) {
  Job job(request);
  const Path shape_file = job.claim("deformed.vtu");
  const multibody::MultibodyModel model = build_mechanism(job);
  multibody::State start = model.mechanism().initial_state();
  start.time = start.interval = options.time.value_or(0);
  start.is_peak = !options.time;
  const multibody::Equilibrium equilibrium = settle(job, model, start);
  job.result()["stable"] = equilibrium.is_stable;
  if (!equilibrium.is_stable) {
    job.warn(
        "this equilibrium is unstable, as a straight column is past buckling; add a small load that disturbs "
        "it");
  }

  const Scene scene = draw(job.model(), job.p());
  const VectorXd displacement = scene_map(scene, model) * equilibrium.motion.state.q;
  io::write_vtu(shape_file, scene, displacement, {{"displacement", displacement}});
  std::vector<std::vector<std::string>> rows{{"sensor", "value"}};
  const VectorXd readings = model.readings(equilibrium.motion);
  for (Index k = 0; k < readings.size(); ++k)
    rows.push_back({job.model().sensors[k].name, fmt::format("{:.8g}", readings[k])});
  job.say_table(rows);
  job.say("{:.4g} % of the load, in {} steps and {} iterations", 100 * equilibrium.motion.state.load,
          equilibrium.load_steps, equilibrium.iterations);
  return job.finish(!equilibrium.failure);
}

}  // namespace flextune::jobs
