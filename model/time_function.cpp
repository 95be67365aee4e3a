#include "model/time_function.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace flextune {

double TimeFunction::Piece::at(double time, int order) const {
  const double s = time - start;
  double line = 0;
  if (order == 1) line = slope;
  if (order == 0) line = offset + slope * s;
  if (order == -1) line = (offset + slope * s / 2) * s;
  if (order == -2) line = (offset / 2 + slope * s / 6) * s * s;
  if (frequency == 0) return line;

  const auto wave = [&](double elapsed, int k) {
    const double phase = frequency * elapsed + k * std::numbers::pi / 2;
    return std::pow(frequency, k) * (cosine * std::cos(phase) + sine * std::sin(phase));
  };
  if (order == -1) return line + wave(s, -1) - wave(0, -1);
  if (order == -2) return line + wave(s, -2) - wave(0, -2) - s * wave(0, -1);
  return line + wave(s, order);
}

TimeFunction::TimeFunction(std::vector<Piece> pieces) : pieces_(std::move(pieces)), at_starts_(1) {
  for (std::size_t k = 1; k < pieces_.size(); ++k) at_starts_.push_back(integrals(k - 1, pieces_[k].start));
  at_zero_ = integrals(index_at(0), 0);
}

TimeFunction TimeFunction::table(const std::vector<Row>& rows, Interpolation interpolation) {
  std::vector<Piece> pieces{{.start = rows.front().time, .offset = rows.front().value}};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    Piece& piece = pieces.emplace_back(Piece{.start = rows[k].time, .offset = rows[k].value});
    if (k + 1 == rows.size() || interpolation == Interpolation::step) continue;
    const double length = rows[k + 1].time - rows[k].time;
    piece.slope = (rows[k + 1].value - rows[k].value) / length;
    if (interpolation == Interpolation::linear) continue;
    piece.frequency = 2 * std::numbers::pi / length;
    piece.sine = -piece.slope / piece.frequency;
  }
  return TimeFunction(std::move(pieces));
}

TimeFunction TimeFunction::pulse(double start, double end, PulseShape shape) {
  Piece active{.start = start};
  if (shape == PulseShape::constant) active.offset = 1;
  if (shape == PulseShape::ramp) active.slope = 1 / (end - start);
  if (shape == PulseShape::half_sine) {
    active.frequency = std::numbers::pi / (end - start);
    active.sine = 1;
  }
  return TimeFunction({{.start = start}, active, {.start = end}});
}

std::size_t TimeFunction::index_at(double time) const {
  const auto after = std::ranges::upper_bound(pieces_, time, {}, &Piece::start);
  return after == pieces_.begin() ? 0 : after - pieces_.begin() - 1;
}

TimeFunction::Integrals TimeFunction::integrals(std::size_t index, double time) const {
  const Piece& piece = pieces_[index];
  const Integrals& before = at_starts_[index];
  return {before.first + piece.at(time, -1),
          before.second + before.first * (time - piece.start) + piece.at(time, -2)};
}

double TimeFunction::at(double time, double side, int order) const {
  const std::size_t index = index_at(time + 1e-6 * (side - time));
  if (order >= 0) return pieces_[index].at(time, order);
  const Integrals sums = integrals(index, time);
  return order == -1 ? sums.first - at_zero_.first : sums.second - at_zero_.second - at_zero_.first * time;
}

const TimeFunction::Piece& TimeFunction::piece(double time) const { return pieces_[index_at(time)]; }

std::vector<double> TimeFunction::breaks() const {
  std::vector<double> times;
  for (std::size_t k = 1; k < pieces_.size(); ++k) times.push_back(pieces_[k].start);
  return times;
}

}  // namespace flextune
