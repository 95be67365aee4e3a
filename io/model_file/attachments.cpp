#include <fmt/format.h>

#include "io/model_file/draft.hpp"

namespace flextune::io {
namespace {

using PartKind = PartInfo::Kind;

Spring read_spring(const Table& table, const Draft& draft) {
  Spring spring{.stiffness = table.quantity_or_zero("stiffness", not_negative),
                .damping = table.quantity_or_zero("damping", not_negative),
                .source = table.source()};
  const std::vector<Value> ends = table["between"].items(2);
  for (int k = 0; k < 2; ++k) {
    spring.between[k] = draft.part(ends[k], {PartKind::ground, PartKind::mass},
                                   "a mass, the ground or the base; join other parts by a [[mount]]");
  }
  if (spring.between[0] == spring.between[1] ||
      (is_ground(spring.between[0]) && is_ground(spring.between[1]))) {
    table["between"].fail("must name two different parts, and one of them a mass");
  }
  if (!table.find("stiffness") && !table.find("damping"))
    table.fail("a spring needs 'stiffness' or 'damping'");
  return spring;
}

Mount read_mount(const Table& table, const Draft& draft) {
  Mount mount{
      .on = draft.part(table["on"], {PartKind::body, PartKind::flexible}, "a body or a flexible part"),
      .stiffness = table.vector_or_zero("stiffness", not_negative),
      .damping = table.vector_or_zero("damping", not_negative),
      .rotational_stiffness = table.vector_or_zero("rotational_stiffness", not_negative),
      .rotational_damping = table.vector_or_zero("rotational_damping", not_negative),
      .source = table.source()};
  if (const auto to = table.find("to")) {
    mount.to = draft.part(*to, {PartKind::ground, PartKind::body, PartKind::flexible},
                          "a body, a flexible part or the ground");
    if (mount.to == mount.on) to->fail("must differ from 'on'");
  }
  for (const std::string& part : {mount.on, mount.to}) mount.at = draft.point_on(part, table["at"]);
  return mount;
}

Sensor read_sensor(const Table& table, const Draft& draft) {
  Sensor sensor{.name = table["name"].text(),
                .on = draft.part(table["on"],
                                 {PartKind::mass, PartKind::body, PartKind::flexible, PartKind::appendage,
                                  PartKind::matrices},
                                 "a part that moves"),
                .direction = constant_vector(Vector3d::UnitX()),
                .source = table.source()};
  if (trimmed(sensor.name).empty() || find_named(draft.model.sensors, sensor.name) != nullptr) {
    table["name"].fail("is empty or taken; choose another");
  }
  const PartInfo& part = draft.parts.at(sensor.on);
  if (part.kind == PartKind::matrices) {
    sensor.dof = table["dof"].integer(1, static_cast<int>(part.size)) - 1;
  } else if (part.kind != PartKind::mass) {
    sensor.at = draft.point_on(sensor.on, table["at"]);
    sensor.direction = table["direction"].direction();
  }
  if (const auto quantity = table.find("quantity")) {
    sensor.quantity =
        static_cast<SensorQuantity>(quantity->choice({"displacement", "velocity", "acceleration"}));
  }
  return sensor;
}

Pulse read_pulse(const Table& table) {
  Pulse pulse;
  const auto during = table.find("during");
  if (during) {
    const std::vector<Value> times = during->items(2);
    pulse.start = times[0].number(not_negative);
    pulse.end = times[1].number({.min = pulse.start, .is_open = true});
  }
  if (const auto shape = table.find("shape")) {
    pulse.shape = static_cast<PulseShape>(shape->choice({"constant", "half-sine", "ramp"}));
    if (pulse.shape != PulseShape::constant && !during) shape->fail("needs 'during'; add [start, end]");
  }
  return pulse;
}

Load read_load(const Table& table, const Draft& draft) {
  Load load{.on = draft.part(table["on"], {PartKind::mass, PartKind::body, PartKind::flexible},
                             "a mass, a body or a flexible part"),
            .pulse = read_pulse(table),
            .source = table.source()};
  if (draft.parts.at(load.on).kind == PartKind::mass) {
    load.force[0] = table["force"].quantity();
    return load;
  }
  if (const auto along = table.find("along")) {
    const std::vector<Value> ends = along->items(2);
    load.at = draft.point_on(load.on, ends[0]);
    load.along_to = draft.point_on(load.on, ends[1]);
  } else {
    load.at = draft.point_on(load.on, table["at"]);
  }
  load.force = table.vector_or_zero("force");
  load.moment = table.vector_or_zero("moment");
  if (!table.find("force") && !table.find("moment")) table.fail("a load needs 'force' or 'moment'");
  return load;
}

Simulation read_simulation(const Table& table) {
  constexpr double most_outputs = 1e7;
  Simulation simulation{.duration = table["duration"].number(positive),
                        .gravity = table.vector_or_zero("gravity")};
  const auto step = table.find("output_step");
  simulation.output_step = step ? step->number({simulation.duration / most_outputs, simulation.duration})
                                : simulation.duration / 200;
  if (const auto tolerance = table.find("tolerance")) simulation.tolerance = tolerance->number({1e-13, 0.1});
  return simulation;
}

}  // namespace

void read_attachments(const Table& root, Draft& draft) {
  Model& model = draft.model;
  for (const Table& table : root.tables("spring")) model.springs.push_back(read_spring(table, draft));
  for (const Table& table : root.tables("mount")) model.mounts.push_back(read_mount(table, draft));
  for (const Mass& mass : model.masses) {
    model.sensors.push_back({.name = mass.name,
                             .on = mass.name,
                             .direction = constant_vector(Vector3d::UnitX()),
                             .source = mass.source});
  }
  for (const Table& table : root.tables("sensor")) model.sensors.push_back(read_sensor(table, draft));
  for (const Table& table : root.tables("load")) model.loads.push_back(read_load(table, draft));
  if (const auto simulation = root.find("simulation"))
    model.simulation = read_simulation(simulation->table());
}

}  // namespace flextune::io
