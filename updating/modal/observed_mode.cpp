#include "updating/modal/observed_mode.hpp"

#include <algorithm>
#include <cmath>

namespace flextune::updating {
namespace {

void observe_shape(const MeasuredMode& measured, const std::vector<Index>& entries,
                   const LinearSystem& system, ObservedMode& mode) {
  const VectorXcd shape = measured.shape(entries);
  if (shape.size() < 2 || shape.isZero(0)) return;
  for (const Index entry : entries) mode.sensors.push_back(measured.sensors[entry]);
  mode.shape = shape.normalized();
  mode.is_complex = measured.is_complex;
  if (measured.shape_sd) mode.shape_sd = *measured.shape_sd / shape.norm();
  shape.cwiseAbs().maxCoeff(&mode.reference);
  for (Index k = 0; k < shape.size(); ++k) {
    if (std::abs(shape[k]) == 1 && std::abs(shape[mode.reference]) != 1) mode.reference = k;
  }
  // A shape of real numbers cannot hold a velocity's quarter turn of phase.
  const Complex s = mode.is_complex ? mode.pole() : Complex(mode.frequency);
  const int first_order = system.sensor_orders[mode.sensors.front()];
  mode.gains.resize(shape.size());
  for (Index k = 0; k < shape.size(); ++k) {
    const int order = system.sensor_orders[mode.sensors[k]] - first_order;
    mode.gains[k] = std::pow(s, order) * (!mode.is_complex && std::abs(order) == 2 ? -1.0 : 1.0);
  }
}

}  // namespace

Complex ObservedMode::pole() const {
  const double zeta = std::min(damping_ratio.value_or(0), 0.999);
  const double root = std::sqrt(1 - zeta * zeta);
  return (is_damped_frequency ? frequency / root : frequency) * Complex(-zeta, root);
}

MatrixXcd ObservedMode::seen(const MatrixXcd& readings) const {
  MatrixXcd own = readings(sensors, Eigen::all);
  for (Index k = 0; k < gains.size(); ++k) {
    if (gains[k] != 1.0) own.row(k) *= gains[k];
  }
  return own;
}

std::vector<ObservedMode> observe(const Test& test, const LinearSystem& system, bool only_used) {
  const std::vector<MeasuredMode>& all = std::get<ModalTest>(test.data).modes;
  std::vector<ObservedMode> modes;
  for (Index index = 0; index < std::ssize(all); ++index) {
    const MeasuredMode& measured = all[index];
    ObservedMode mode{.index = index,
                      .is_numbered = measured.number.has_value(),
                      .frequency = two_pi * measured.frequency_hz,
                      .is_damped_frequency = measured.is_damped_frequency,
                      .damping_ratio = measured.damping_ratio,
                      .damping_ratio_sd = measured.damping_ratio_sd};
    if (measured.frequency_sd_hz) mode.frequency_sd = *measured.frequency_sd_hz / measured.frequency_hz;
    std::vector<Index> entries;
    for (Index k = 0; k < std::ssize(measured.sensors); ++k) {
      if (!only_used || test.uses(measured.sensors[k])) entries.push_back(k);
    }
    observe_shape(measured, entries, system, mode);
    modes.push_back(std::move(mode));
  }
  for (ObservedMode& mode : modes) {
    const auto is_lower = [&](const ObservedMode& other) {
      return std::pair(std::abs(other.pole()), other.index) < std::pair(std::abs(mode.pole()), mode.index);
    };
    mode.number = all[mode.index].number.value_or(std::ranges::count_if(modes, is_lower));
  }
  if (only_used) std::erase_if(modes, [&](const ObservedMode& mode) { return !all[mode.index].used; });
  return modes;
}

ModelModes::ModelModes(ModalSolution all) : solution(std::move(all)) {
  for (Index k = 0; k < std::ssize(solution.modes); ++k) {
    if (solution.modes[k].oscillates()) indices.push_back(k);
  }
  MatrixXcd shapes(solution.mass.rows(), size());
  for (Index k = 0; k < size(); ++k) shapes.col(k) = (*this)[k].shape;
  readings = (solution.sensors * shapes.real()).cast<Complex>();
  if (solution.is_damped) readings.imag() = solution.sensors * shapes.imag();
}

std::vector<Index> ModelModes::cluster(Index k) const {
  const auto is_close = [&](Index other) {
    return other >= 0 && other < size() &&
           std::norm((*this)[other].pole - (*this)[k].pole) <
               cluster_gap * cluster_gap * (*this)[other].frequency * (*this)[k].frequency;
  };
  std::vector<Index> members{k};
  for (const Index step : {-1, 1}) {
    for (Index other = k + step; is_close(other); other += step) members.push_back(other);
  }
  return members;
}

}  // namespace flextune::updating
