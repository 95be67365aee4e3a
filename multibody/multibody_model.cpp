#include "multibody/multibody_model.hpp"

#include <fmt/format.h>

#include "multibody/forces/applied_load.hpp"
#include "multibody/forces/spring_damper.hpp"

namespace flextune::multibody {
namespace {

template <class LinearOnlyPart>
void refuse_linear_only(const std::vector<LinearOnlyPart>& parts) {
  if (parts.empty()) return;
  throw InputError(
      parts.front().source,
      fmt::format("'{}' describes small motion only, so it cannot be simulated; model it with bodies "
                  "and panels",
                  parts.front().name));
}

}  // namespace

MultibodyModel::MultibodyModel(const Model& model, const VectorXd& p) {
  refuse_linear_only(model.appendages);
  refuse_linear_only(model.matrices);
  for (const char* name : {"ground", "base"}) parts_[name] = ground();
  for (const Mass& mass : model.masses) {
    if (mass.mass.at(p) <= 0) throw InputError(mass.source, "'mass' must be above 0 for a simulation");
    parts_[mass.name] = add_scalar_mass(mass, p, mechanism_);
  }
  for (const Body& body : model.bodies) parts_[body.name] = add_rigid_body(body, p, mechanism_);
  for (const Panel& panel : model.panels) {
    const Part* holder = panel.clamped_to ? parts_.at(*panel.clamped_to).get() : nullptr;
    parts_[panel.name] = add_ancf_plate(panel, holder, p, mechanism_);
  }
  for (const Spring& spring : model.springs) {
    const auto end = [&](int k) {
      return parts_.at(spring.between[k])->displacement({0, 0, 0}, Vector3d::UnitX());
    };
    mechanism_.add_element(spring_damper(end(0) - end(1), spring.stiffness.at(p), spring.damping.at(p)));
  }
  for (const Mount& mount : model.mounts) add(mount, p);
  for (const Load& load : model.loads)
    mechanism_.add_element(applied_load(load, *parts_.at(load.on), p, mechanism_));
  for (const Sensor& sensor : model.sensors) {
    const Vector3d direction = value_at(sensor.direction, p).normalized();
    sensors_.emplace_back(parts_.at(sensor.on)->displacement(value_at(sensor.at, p), direction),
                          sensor.quantity);
  }
  mechanism_.finalize(value_at(model.simulation.value_or(Simulation{}).gravity, p));
}

void MultibodyModel::add(const Mount& mount, const VectorXd& p) {
  const Vector3d at = value_at(mount.at, p);
  const Part& on = *parts_.at(mount.on);
  const Part& to = *parts_.at(mount.to);
  const Vector gap = on.point(at) - to.point(at);
  const Axes fixed = to.axes(at, mechanism_);
  std::optional<Axes> moving;
  for (int k = 0; k < 3; ++k) {
    if (!mount.stiffness[k].is_zero() || !mount.damping[k].is_zero()) {
      mechanism_.add_element(spring_damper(Quadratic::dot(gap, fixed.axis[k]), mount.stiffness[k].at(p),
                                           mount.damping[k].at(p)));
    }
    if (mount.rotational_stiffness[k].is_zero() && mount.rotational_damping[k].is_zero()) continue;
    if (!moving) moving = on.axes(at, mechanism_);
    mechanism_.add_element(rotational_spring_damper(*moving, fixed, k, mount.rotational_stiffness[k].at(p),
                                                    mount.rotational_damping[k].at(p)));
  }
}

VectorXd MultibodyModel::readings(const State& state, const VectorXd& acceleration) const {
  VectorXd values(sensors_.size());
  for (Index k = 0; k < values.size(); ++k) {
    // A displacement along a fixed direction is linear in q, so the same form serves for its rates.
    const auto& [form, quantity] = sensors_[k];
    const std::array<const VectorXd*, 3> motion{&state.q, &state.v, &acceleration};
    values[k] = form.at(*motion[static_cast<int>(quantity)]);
  }
  return values;
}

SparseMatrix MultibodyModel::displacement(const std::string& part, const Vector3d& at) const {
  const VectorXd undeformed = VectorXd::Zero(mechanism_.size());
  Triplets entries;
  for (int k = 0; k < 3; ++k) {
    add_outer({{k, 1}}, parts_.at(part)->displacement(at, Vector3d::Unit(k)).gradient(undeformed), 1,
              entries);
  }
  return sparse_matrix(3, mechanism_.size(), entries).pruned();
}

}  // namespace flextune::multibody
