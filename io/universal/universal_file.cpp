#include "io/universal/universal_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/number.hpp"
#include "io/text/strings.hpp"

namespace flextune::io::universal {
namespace {

constexpr std::array direction_names{"", "X", "Y", "Z", "RX", "RY", "RZ"};

}  // namespace

std::string Dof::name() const {
  return fmt::format("{}{}{}", node, direction_names[std::abs(direction)], direction < 0 ? "-" : "");
}

std::optional<Dof> Dof::named(std::string_view name) {
  std::string text = lower_case(name);
  const int sign = text.find('-') == std::string::npos ? 1 : -1;
  std::erase_if(text, [](char c) { return std::string_view(" .:+-").find(c) != std::string_view::npos; });
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::optional<long> node = parse_integer(std::string_view(text).substr(0, digits));
  for (int direction = 1; node && direction < std::ssize(direction_names); ++direction) {
    if (text.substr(digits) == lower_case(direction_names[direction])) return Dof{*node, sign * direction};
  }
  return std::nullopt;
}

Vector3d Frame::point(const Vector3d& coordinates) const {
  const double r = coordinates[0];
  const double theta = coordinates[1] * two_pi / 360;
  const double phi = coordinates[2] * two_pi / 360;
  Vector3d local = coordinates;
  if (kind == Kind::cylindrical) local << r * std::cos(theta), r * std::sin(theta), coordinates[2];
  if (kind == Kind::spherical)
    local << r * std::sin(theta) * std::cos(phi), r * std::sin(theta) * std::sin(phi), r * std::cos(theta);
  return origin + axes * local;
}

Matrix3d Frame::directions_at(const Vector3d& position) const {
  if (kind == Kind::cartesian) return axes;
  const Vector3d local = axes.transpose() * (position - origin);
  const double azimuth = std::atan2(local.y(), local.x());
  const Vector3d outward(std::cos(azimuth), std::sin(azimuth), 0);
  const Vector3d around = Vector3d::UnitZ().cross(outward);
  Matrix3d directions;
  if (kind == Kind::cylindrical) {
    directions << outward, around, Vector3d::UnitZ();
  } else {
    const double polar = std::atan2(local.head<2>().norm(), local.z());
    const Vector3d radial = std::sin(polar) * outward + std::cos(polar) * Vector3d::UnitZ();
    directions << radial, around.cross(radial), around;
  }
  return axes * directions;
}

}  // namespace flextune::io::universal
