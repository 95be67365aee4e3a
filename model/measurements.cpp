#include "model/measurements.hpp"

#include <cmath>

namespace flextune {
namespace {

double highest_of(const ModalTest& test) {
  double highest = 0;
  for (const MeasuredMode& mode : test.modes) highest = std::max(highest, mode.frequency_hz);
  return highest;
}

double highest_of(const FrfTest& test) { return test.frequencies_hz.maxCoeff(); }

double highest_of(const HarmonicTest& test) {
  return std::ranges::max(test.sines, {}, &HarmonicTest::Sine::frequency_hz).frequency_hz;
}

/// Twice the liveliest channel's mean frequency, which is the size of its steps over that of its values.
double highest_of(const RecordTest& test) {
  double highest = 0;
  for (const Samples& record : test.records) {
    const Index steps = record.times.size() - 1;
    const double interval = (record.times[steps] - record.times[0]) / static_cast<double>(steps);
    for (const auto& channel : record.readings.colwise()) {
      const double size = (channel.array() - channel.mean()).matrix().norm();
      if (size == 0) continue;
      const double mean_hz = (channel.tail(steps) - channel.head(steps)).norm() / size / interval / two_pi;
      highest = std::max(highest, 2 * mean_hz);
    }
  }
  return highest;
}

}  // namespace

int Test::least_modes() const {
  const auto* modal = std::get_if<ModalTest>(&data);
  if (modal == nullptr) return 1;
  Index least = std::ssize(modal->modes);
  for (const MeasuredMode& mode : modal->modes) least = std::max(least, mode.number.value_or(0) + 1);
  return static_cast<int>(least);
}

double Test::highest_hz() const {
  return std::visit([](const auto& test) { return highest_of(test); }, data);
}

std::vector<Input> Test::inputs() const {
  const auto inputs_of = []<class Kind>(const Kind& test) -> std::vector<Input> {
    if constexpr (std::is_same_v<Kind, ModalTest>) {
      return {};
    } else {
      return test.inputs;
    }
  };
  return std::visit(inputs_of, data);
}

}  // namespace flextune
