// What a column's header says.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flextune::io {

/// `Signal 2 (Real) [m/s^2]` has the words signal, 2 and real, and the unit m/s^2.
struct HeaderWords {
  /// In lower case.
  std::vector<std::string> words{};
  std::string unit{};
};

HeaderWords header_words(std::string_view header);

/// The columns that are not a sensor's.
enum class Role : std::uint8_t {
  frequency,
  damped_frequency,
  frequency_sd,
  damping_ratio,
  damping_ratio_sd,
  shape_sd,
  mode_number,
  time,
  coherence
};

/// A role, and the factor that turns the column into Hz, seconds or a ratio.
struct RoleMatch {
  Role role{};
  /// None if the unit is not known.
  std::optional<double> factor{};
};

std::optional<RoleMatch> role_of(const HeaderWords& header);

/// What a column holds of a channel.
enum class ColumnPart : std::uint8_t {
  value,
  real,
  imaginary,
  magnitude,
  decibels,
  phase,
  degrees,
  radians,
  coherence
};

/// From the words after the channel's name, and the unit.
std::optional<ColumnPart> component_of(const std::vector<std::string>& words, const std::string& unit);

}  // namespace flextune::io
