#include "io/model_file/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace flextune::io {

Index PartInfo::coordinate(const Value& value) const {
  if (!value.is_text()) return value.integer(1, static_cast<int>(size)) - 1;
  const auto found = coordinates.find(value.text());
  if (found == coordinates.end()) {
    value.fail(fmt::format("names '{}', which is no coordinate of these matrices; give its number, from 1",
                           value.text()));
  }
  return found->second;
}

std::string Draft::add_part(const Table& table, PartInfo info) {
  const Value value = table["name"];
  std::string name = value.name();
  if (is_base(name) || !parts.emplace(name, std::move(info)).second)
    value.fail(fmt::format("is '{}', which is taken; choose another", name));
  return name;
}

std::string Draft::part(const Value& name, const std::vector<PartInfo::Kind>& kinds,
                        const std::string& allowed) const {
  if (is_base(name.text())) parts.try_emplace(name.text());
  const auto found = parts.find(name.text());
  if (found == parts.end()) {
    std::vector<std::string> known;
    for (const auto& [other, info] : parts) {
      if (std::ranges::count(kinds, info.kind) > 0) known.push_back(other);
    }
    name.fail(fmt::format("names '{}', which is no part; {}", name.text(), suggestion(name.text(), known)));
  }
  if (std::ranges::count(kinds, found->second.kind) == 0) {
    name.fail(fmt::format("cannot be '{}'; it must be {}", name.text(), allowed));
  }
  return found->first;
}

Quantity3 Draft::point_on(const std::string& part, const Value& point) const {
  std::vector<std::string> names;
  names.reserve(points.size());
  for (const auto& [name, place] : points) names.push_back(name);
  const Quantity3 at = point.is_text() && !names.empty()
                           ? constant_vector(points.at(names[point.choice(names)]))
                           : point.vector();
  const PartInfo& info = parts.at(part);
  const double distance = info.distance ? info.distance(value_at(at, p)) : 0;
  if (std::isinf(distance))
    point.fail(fmt::format("is on '{}', which has no points; add a [[matrices.point]]", part));
  if (distance > info.tolerance) {
    point.fail(
        fmt::format("lies {:.3g} away from '{}'; points are global, in the undeformed layout and in the "
                    "part's unit of length",
                    distance, part));
  }
  return at;
}

}  // namespace flextune::io
