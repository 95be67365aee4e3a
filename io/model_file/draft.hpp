// What the readers of a model file's sections share.
#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "io/model_file/table.hpp"
#include "model/model.hpp"

namespace flextune::io {

/// What attachments need to know of a part.
struct PartInfo {
  enum class Kind : std::uint8_t { ground, mass, body, flexible, appendage, matrices };

  Kind kind = Kind::ground;
  /// How far a point lies from the part, if not every point belongs to it; and how far it may.
  std::function<double(const Vector3d&)> distance{};
  double tolerance = 0;
  /// The number of coordinates of matrices.
  Index size = 0;
  /// Those of them that have names.
  std::map<std::string, Index> coordinates{};

  /// One of them, by its name or by its number from 1.
  [[nodiscard]] Index coordinate(const Value& value) const;
};

/// A model that is being read.
struct Draft {
  Model model{};
  /// The parameters' values.
  VectorXd p{};
  Warnings warnings{};
  /// A "base.NAME" needs no declaring: it is added when it is first named.
  mutable std::map<std::string, PartInfo> parts{{"ground", {}}, {"base", {}}};
  /// The interfaces' points, by the names PART.INTERFACE, which may stand for them.
  std::map<std::string, Vector3d> points{};
  /// Whether the free parameters are only a first guess, so that an inertia made of them may be impossible.
  bool is_first_guess = false;

  /// Reads the table's `name`, which no other part may have.
  std::string add_part(const Table& table, PartInfo info);
  /// The name of a part, which must be of one of the kinds. `allowed` names those in an error.
  [[nodiscard]] std::string part(const Value& name, const std::vector<PartInfo::Kind>& kinds,
                                 const std::string& allowed) const;
  /// A point, which must lie on the part.
  [[nodiscard]] Quantity3 point_on(const std::string& part, const Value& point) const;
  void warn(const Source& source, const std::string& message) {
    warnings.emplace_back(located(source, message));
  }
};

// The sections, in the order in which they are read.
void read_parts(const Table& root, Draft& draft);
void read_attachments(const Table& root, Draft& draft);
/// What can be checked only when both are known.
void check_parts(const Draft& draft);

}  // namespace flextune::io
