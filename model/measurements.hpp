// What a vibration test measured.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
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

/// What drove the structure: a force, or the motion of a base.
struct Input {
  std::string name{};
  /// The sensor at which, and along which, a force acts. Without one, the input moves `base`.
  std::optional<Index> force_at{};
  std::string base = "base";
  /// A unit vector. The coordinate of a mass counts as x.
  Vector3d direction = Vector3d::UnitX();
  /// 0, 1 or 2, as the base's displacement, velocity or acceleration was measured. If that is not said, a
  /// frequency response is a ratio of like quantities, and a time record holds the displacement.
  std::optional<int> order{};
};

/// A sensor's reading for a unit of one input or, with `relative_to`, over the reading of another sensor.
struct MeasuredResponse {
  Index sensor = 0;
  /// Among the test's inputs.
  Index input = 0;
  std::optional<Index> relative_to{};
  /// One for each of the test's frequencies, NaN where there is none. Time goes as exp(+i w t).
  VectorXcd values{};
  /// Whether only the magnitudes are known.
  bool is_amplitude = false;
  std::optional<VectorXd> coherence{};
};

struct FrfTest {
  /// Rising, and above 0. Those outside the test's band have been left out.
  VectorXd frequencies_hz{};
  std::vector<Input> inputs{};
  std::vector<MeasuredResponse> responses{};
  /// Whether each response is off by a real factor of its own.
  bool has_unknown_gains = false;
};

/// Finite samples, a row for each of the rising times, and a column for each of a test's inputs and sensors.
struct Samples {
  VectorXd times{};
  MatrixXd inputs{};
  MatrixXd readings{};
};

/// Steady responses to sines.
struct HarmonicTest {
  struct Sine {
    double frequency_hz = 0;
    Samples samples{};
  };

  std::vector<Input> inputs{};
  std::vector<Index> sensors{};
  std::vector<Sine> sines{};
};

/// Transients, each at evenly spaced times. A free decay has no inputs.
struct RecordTest {
  std::vector<Input> inputs{};
  std::vector<Index> sensors{};
  std::vector<Samples> records{};
  /// If not, the state at the start of each record is unknown.
  bool starts_at_rest = true;
};

/// Parameters that had another value during a test, by index.
using Settings = std::map<Index, Quantity>;

struct Test {
  std::variant<ModalTest, FrfTest, HarmonicTest, RecordTest> data{};
  /// The sensors that the fit may see; all, if there is no list.
  std::optional<std::vector<Index>> use_sensors{};
  Settings set{};
  /// The data file.
  Source source{};

  [[nodiscard]] bool uses(Index sensor) const {
    return !use_sensors || std::ranges::find(*use_sensors, sensor) != use_sensors->end();
  }
  /// How many of its lowest modes a model must get right, at least, to be compared with the test.
  [[nodiscard]] int least_modes() const;
  /// The highest frequency at which the test says something.
  [[nodiscard]] double highest_hz() const;
  /// None for a modal test.
  [[nodiscard]] std::vector<Input> inputs() const;
};

/// The parameters as they were during a test.
inline VectorXd with_settings(const VectorXd& p, const Settings& set) {
  VectorXd during = p;
  for (const auto& [parameter, quantity] : set) during[parameter] = quantity.at(p);
  return during;
}

}  // namespace flextune
