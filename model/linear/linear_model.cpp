#include "model/linear/linear_model.hpp"

#include <utility>

namespace flextune {
namespace {

Index total_coordinates(const Model& model, const std::vector<ReducedPanel>& panels) {
  Index total = std::ssize(model.masses);
  for (const Body& body : model.bodies) total += coordinate_count(body);
  for (std::size_t k = 0; k < panels.size(); ++k) total += coordinate_count(model.panels[k], panels[k]);
  for (const Appendage& appendage : model.appendages) total += std::ssize(appendage.modes);
  for (const Matrices& matrices : model.matrices) total += matrices.size;
  return total;
}

ParametricMatrix six_axis_diagonal(const Quantity3& along, const Quantity3& about) {
  return diagonal_matrix({along[0], along[1], along[2], about[0], about[1], about[2]});
}

}  // namespace

LinearModel::LinearModel(const Model& model, std::vector<ReducedPanel> panels, const VectorXd& p)
    : panels_(std::move(panels)), p_(p) {
  const Index n = total_coordinates(model, panels_);
  system_ = {{n, n}, {n, n}, {n, n}, {std::ssize(model.sensors), n}};
  create_parts(model);
  for (const auto& [name, part] : parts_) part->add_to(system_);
  for (const Spring& spring : model.springs) add(spring);
  for (const Mount& mount : model.mounts) add(mount);
  Index row = 0;
  for (const Sensor& sensor : model.sensors) {
    system_.sensors.add(row++, 0, part(sensor.on).reading(sensor));
    system_.sensor_orders.push_back(static_cast<int>(sensor.quantity));
  }
}

void LinearModel::create_parts(const Model& model) {
  const Index total = system_.size();
  Index used = 0;
  const auto take = [&](Index count) { return CoordinateRange{std::exchange(used, used + count), total}; };
  for (const char* name : {"ground", "base"}) parts_[name] = linear_ground(total);
  for (const Mass& mass : model.masses) parts_[mass.name] = linear_mass(mass, take(1));
  for (const Body& body : model.bodies)
    parts_[body.name] = linear_body(body, take(coordinate_count(body)), p_);
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    const Panel& panel = model.panels[k];
    const LinearPart* holder = panel.clamped_to ? &part(*panel.clamped_to) : nullptr;
    parts_[panel.name] =
        linear_panel(panel, panels_[k], holder, take(coordinate_count(panel, panels_[k])), p_);
  }
  for (const Appendage& appendage : model.appendages) {
    parts_[appendage.name] =
        linear_appendage(appendage, part(appendage.clamped_to), take(std::ssize(appendage.modes)));
  }
  for (const Matrices& matrices : model.matrices) {
    parts_[matrices.name] = linear_matrices(matrices, take(matrices.size));
  }
}

void LinearModel::add(const Spring& spring) {
  const ParametricMatrix stretch = part(spring.between[0]).motion({}) - part(spring.between[1]).motion({});
  const ParametricMatrix square = stretch.transpose() * stretch;
  system_.stiffness.add(0, 0, square, spring.stiffness);
  system_.damping.add(0, 0, square, spring.damping);
}

void LinearModel::add(const Mount& mount) {
  const ParametricMatrix deflection = part(mount.on).motion(mount.at) - part(mount.to).motion(mount.at);
  system_.stiffness += congruence(six_axis_diagonal(mount.stiffness, mount.rotational_stiffness), deflection);
  system_.damping += congruence(six_axis_diagonal(mount.damping, mount.rotational_damping), deflection);
}

VectorXd LinearModel::force(const Load& load) const {
  VectorXd wrench(6);
  wrench << value_at(load.force, p_), value_at(load.moment, p_);
  VectorXd force = VectorXd::Zero(system_.size());
  for (const auto& [at, share] : load_points(load, p_)) {
    force += part(load.on).motion(constant_vector(at)).at(p_).transpose() * (share * wrench);
  }
  return force;
}

VectorXd LinearModel::weight(const Vector3d& gravity) const {
  VectorXd force = VectorXd::Zero(system_.size());
  for (const auto& [name, part] : parts_) part->add_weight(gravity, force);
  return force;
}

VectorXd LinearModel::initial_velocity() const {
  VectorXd velocity = VectorXd::Zero(system_.size());
  for (const auto& [name, part] : parts_) part->set_initial_velocity(velocity);
  return velocity;
}

std::map<Index, std::string> layout_parameters(const Model& model) {
  std::map<Index, std::string> found;
  const auto note = [&](const std::string& part, const Quantity3& vector) {
    if (find_named(model.panels, part) == nullptr) return;
    for (const Quantity& entry : vector) {
      if (entry.parameter) found.emplace(*entry.parameter, part);
    }
  };
  for (const Panel& panel : model.panels) {
    for (const Quantity3& vector : {panel.origin, panel.span, panel.chord}) note(panel.name, vector);
  }
  for (const Mount& mount : model.mounts) {
    note(mount.on, mount.at);
    note(mount.to, mount.at);
  }
  for (const Sensor& sensor : model.sensors) note(sensor.on, sensor.at);
  return found;
}

}  // namespace flextune
