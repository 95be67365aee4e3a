// What a vibration test measured.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <variant>
#include <vector>

#include "model/parameter.hpp"

namespace flextune {

struct MeasuredMode {
  /// The pole's modulus over 2 pi or, if `is_damped_frequency`, its imaginary part over 2 pi.
  double frequency_hz = 0;
  bool is_damped_frequency = false;
  std::optional<double> damping_ratio{};
  /// The sensors that saw this mode, as indices into the model's, and what they read, in any scale. Each
  /// reading is of its sensor's own quantity.
  std::vector<Index> sensors{};
  VectorXcd shape{};
  /// False if the test gave no imaginary parts.
  bool is_complex = false;
  std::optional<double> frequency_sd_hz{};
  std::optional<double> damping_ratio_sd{};
  /// Of each entry (of its real and of its imaginary part), in the scale of `shape`.
  std::optional<double> shape_sd{};
  /// Its place among the structure's oscillating modes, from 0, if that is known.
  std::optional<Index> number{};
  /// A mode that is not used is only compared with the result, as a prediction.
  bool used = true;
};

struct ModalTest {
  std::vector<MeasuredMode> modes{};
};

/// Parameters that had another value during a test, by index.
using Settings = std::map<Index, Quantity>;

struct Test {
  std::variant<ModalTest> data{};
  /// The sensors that the fit may see; all, if there is no list.
  std::optional<std::vector<Index>> use_sensors{};
  Settings set{};
  /// The data file.
  Source source{};

  [[nodiscard]] bool uses(Index sensor) const {
    return !use_sensors || std::ranges::find(*use_sensors, sensor) != use_sensors->end();
  }
};

/// The parameters as they were during a test.
inline VectorXd with_settings(const VectorXd& p, const Settings& set) {
  VectorXd during = p;
  for (const auto& [parameter, quantity] : set) during[parameter] = quantity.at(p);
  return during;
}

}  // namespace flextune
