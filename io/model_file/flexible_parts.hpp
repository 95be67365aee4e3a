// The tables `panel`, `beam`, `cable` and `component`.
#pragma once

#include "io/model_file/draft.hpp"
#include "io/model_file/materials.hpp"

namespace flextune::io {

void read_flexible_parts(const Table& root, Draft& draft);

flextune::Component read_component_table(const Table& table, const Materials& materials, Draft& draft);

/// What the keys that all flexible parts share need to know of one.
struct PartLayout {
  /// A part that has no mesh yet gives a coarse one with the same groups.
  const Mesh* mesh = nullptr;
  std::vector<std::string> zone_groups{};
  /// How far a point lies from the cells of those, and how far it may.
  std::function<double(const Vector3d&)> distance{};
  double tolerance = 0;
  /// A saved component brings its supports, interfaces and modes.
  bool is_reduced = false;
};

/// Reads the name, the supports, interfaces and point masses, the damping and the settings, and adds the part
/// to the draft's names.
void read_shared_keys(const Table& table, const PartLayout& layout, FlexiblePart& part, Draft& draft);

void read_air_drag(const Table& table, SimulationSettings& settings);

/// A group that has cells.
std::string read_group(const Value& name, const Mesh& mesh);

/// A vector that lays out a mesh, and therefore holds no parameter.
Vector3d fixed_vector(const Value& value, bool is_direction = false);

/// How far the material may lie from a zone's cells.
double zone_depth(const Zone& zone, const VectorXd& p);

}  // namespace flextune::io
