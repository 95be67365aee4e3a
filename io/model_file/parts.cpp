#include <fmt/format.h>

#include <algorithm>

#include "io/model_file/draft.hpp"
#include "io/model_file/flexible_parts.hpp"
#include "io/model_file/matrices.hpp"
#include "model/mass_properties.hpp"

namespace flextune::io {
namespace {

using Kind = PartInfo::Kind;

/// Moments about axes that cannot turn may be left out.
RigidInertia read_rigid_inertia(const Table& table, const std::array<bool, 6>& free, const Draft& draft) {
  RigidInertia rigid{table["mass"].quantity(not_negative), table["center"].vector()};
  const bool turns = free[3] || free[4] || free[5];
  if (!turns && !table.find("inertia")) return rigid;
  const Table inertia = table["inertia"].table();
  if (const auto principal = inertia.find("principal")) {
    rigid.inertia = PrincipalInertia{principal->vector(not_negative), inertia.vector_or_zero("euler_deg")};
  } else {
    InertiaComponents components;
    for (int k = 0; k < 3; ++k) {
      const std::string moment(2, "xyz"[k]);
      components.moments[k] = free[3 + k] ? inertia[moment].quantity(not_negative)
                                          : inertia.quantity_or_zero(moment, not_negative);
      components.products[k] = inertia.quantity_or_zero({"xyz"[k], "yzx"[k]});
    }
    rigid.inertia = components;
  }

  const ParametricMatrix tensor = inertia_tensor(rigid);
  for (Index j = 0; j < draft.p.size() && draft.is_first_guess; ++j) {
    if (!draft.model.parameters[j].fixed && tensor.depends_on(j)) return rigid;
  }
  // The allowance is for the rounding of a flat or slender body's moments.
  const VectorXd moments = symmetric_eigenpairs(tensor.at(draft.p)).values;
  if (free[3] && free[4] && free[5] && moments[0] + moments[1] < (1 - 2e-3) * moments[2]) {
    table["inertia"].fail(fmt::format(
        "is impossible: of its principal moments {:.4g}, {:.4g} and {:.4g}, the last exceeds the sum of the "
        "others; check the entries",
        moments[0], moments[1], moments[2]));
  }
  return rigid;
}

Body read_body(const Table& table, Draft& draft) {
  Body body{.name = draft.add_part(table, {Kind::body}), .source = table.source()};
  if (const auto dofs = table.find("dofs")) {
    body.free.fill(false);
    for (const Value& dof : dofs->items()) body.free[dof.choice({"x", "y", "z", "rx", "ry", "rz"})] = true;
  }
  body.rigid = read_rigid_inertia(table, body.free, draft);
  body.velocity = table.vector_or_zero("velocity");
  body.angular_velocity = table.vector_or_zero("angular_velocity");
  for (int k = 0; k < 6; ++k) {
    if (!body.free[k] && !(k < 3 ? body.velocity : body.angular_velocity)[k % 3].is_zero()) {
      table[k < 3 ? "velocity" : "angular_velocity"].fail("moves the body in a way that 'dofs' rules out");
    }
  }
  return body;
}

Appendage read_appendage(const Table& table, Draft& draft) {
  Appendage appendage{
      .name = draft.add_part(table, {Kind::appendage}),
      .clamped_to = draft.part(table["clamped_to"], {Kind::ground, Kind::body}, "a body or the ground"),
      .root = table["root"].vector(),
      .source = table.source()};
  const Body* holder = find_named(draft.model.bodies, appendage.clamped_to);
  appendage.rigid =
      read_rigid_inertia(table, holder != nullptr ? holder->free : std::array<bool, 6>{}, draft);
  for (const Table& row : table.tables("mode")) {
    AppendageMode mode{row["frequency_hz"].quantity(positive), row.quantity_or_zero("damping_ratio", {0, 1}),
                       row.vector_or_zero("participation"), row.vector_or_zero("rotational_participation")};
    if (const auto shape = row.find("shape")) {
      for (const Value& entry : shape->table().entries()) mode.shape[entry.key()] = entry.number();
    }
    appendage.modes.push_back(std::move(mode));
  }
  return appendage;
}

}  // namespace

void read_parts(const Table& root, Draft& draft) {
  Model& model = draft.model;

  for (const Table& table : root.tables("mass")) {
    model.masses.push_back(
        {draft.add_part(table, {Kind::mass}), table["mass"].quantity(not_negative), table.source()});
  }
  for (const Table& table : root.tables("body")) model.bodies.push_back(read_body(table, draft));
  read_flexible_parts(root, draft);
  for (const Table& table : root.tables("appendage"))
    model.appendages.push_back(read_appendage(table, draft));
  read_matrices(root, draft);
}

void check_parts(const Draft& draft) {
  for (const Appendage& appendage : draft.model.appendages) {
    std::vector<std::string> own;
    for (const Sensor& sensor : draft.model.sensors) {
      if (sensor.on == appendage.name) own.push_back(sensor.name);
    }
    for (const AppendageMode& mode : appendage.modes) {
      for (const auto& [name, reading] : mode.shape) {
        if (std::ranges::count(own, name) > 0) continue;
        throw InputError(appendage.source, fmt::format("'shape' names '{}', which is no sensor on '{}'; {}",
                                                       name, appendage.name, suggestion(name, own)));
      }
      for (const std::string& name : own) {
        if (mode.shape.contains(name)) continue;
        throw InputError(
            appendage.source,
            fmt::format("a mode of '{}' lacks the sensor '{}'; add it to 'shape'", appendage.name, name));
      }
    }
  }
}

}  // namespace flextune::io
