// What a data file does not say of its test.
#pragma once

#include <functional>

#include "io/tables/measurement_table.hpp"
#include "model/model.hpp"

namespace flextune::io {

/// The index of the sensor that a channel's name stands for. If an order is given, the sensor reads that
/// quantity. Throws InputError if there can be no such sensor.
using SensorLookup = std::function<Index(const std::string& name, std::optional<int> order)>;

struct TestSetup {
  SensorLookup sensor{};
  /// The names of the model's own sensors.
  std::vector<std::string> sensors{};
  std::vector<std::string> force_at{};
  /// A base or a sensor.
  std::optional<std::string> relative_to{};
  /// The direction and the quantity of any base's motion.
  Input base{};
  /// Columns that are inputs, each under its own name.
  std::vector<Input> inputs{};
  Band band{0, std::numeric_limits<double>::infinity()};
  /// Without a model, it need not be known where an input acts.
  bool is_bare = false;

  /// The motion of the base with this name, or else the force at the sensor. `order` is what the file says.
  [[nodiscard]] Input input_at(const std::string& name, std::optional<int> order = {}) const {
    if (!is_base(name)) return {.name = name, .force_at = sensor(name, {})};
    return {
        .name = name, .base = name, .direction = base.direction, .order = base.order ? base.order : order};
  }
  [[nodiscard]] bool is_in_band(double frequency_hz) const {
    return frequency_hz > 0 && frequency_hz >= band.low && frequency_hz <= band.high;
  }
};

}  // namespace flextune::io
