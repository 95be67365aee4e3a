#include "jobs/motion_results.hpp"

#include "jobs/structure.hpp"

namespace flextune::jobs {

multibody::MultibodyModel build_mechanism(const Job& job) {
  return {job.model(), job.p(), floating_components(job.model(), job.p())};
}

SparseMatrix scene_map(const Scene& scene, const multibody::MultibodyModel& model) {
  return displacement_map(
      scene, [&](const std::string& part, const Vector3d& point) { return model.displacement(part, point); });
}

multibody::Equilibrium settle(Job& job, const multibody::MultibodyModel& model,
                              const multibody::State& start) {
  multibody::Equilibrium equilibrium = multibody::find_equilibrium(model.mechanism(), start, model.size());
  Json& result = job.result();
  result["converged"] = !equilibrium.failure;
  result["load_factor"] = equilibrium.motion.state.load;
  result["load_steps"] = equilibrium.load_steps;
  result["iterations"] = equilibrium.iterations;
  result["sensors"] = Json::Object{};
  const VectorXd readings = model.readings(equilibrium.motion);
  for (Index k = 0; k < readings.size(); ++k)
    result["sensors"][job.model().sensors[k].name]["value"] = readings[k];
  if (equilibrium.failure) job.warn(*equilibrium.failure);
  for (const std::string& warning : model.warnings(equilibrium.motion.state)) job.warn(warning);
  return equilibrium;
}

}  // namespace flextune::jobs
