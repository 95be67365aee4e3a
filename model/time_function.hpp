#pragma once

#include <cstdint>
#include <vector>

namespace flextune {

/// How a table goes from one row to the next. `smooth` is a cycloid, whose first two derivatives vanish at
/// each row.
enum class Interpolation : std::uint8_t { linear, step, smooth };

enum class PulseShape : std::uint8_t { constant, half_sine, ramp };

/// A function of time in pieces, each a line plus a sinusoid. So its derivatives and integrals are exact, and
/// each piece solves a small linear differential equation.
class TimeFunction {
 public:
  /// offset + slope s + cosine cos(frequency s) + sine sin(frequency s), with s = t - start.
  struct Piece {
    double start = 0;
    double offset = 0;
    double slope = 0;
    double frequency = 0;
    double cosine = 0;
    double sine = 0;

    /// The derivative of this order. Orders -1 and -2 are the integrals from `start`.
    [[nodiscard]] double at(double time, int order) const;
  };

  struct Row {
    double time = 0;
    double value = 0;
  };

  TimeFunction() : TimeFunction(0) {}
  explicit TimeFunction(double constant) : TimeFunction(std::vector<Piece>{{.offset = constant}}) {}
  /// Starts rise. The first piece also holds for all earlier times.
  explicit TimeFunction(std::vector<Piece> pieces);
  /// Times rise. The first and last values hold outside the table.
  static TimeFunction table(const std::vector<Row>& rows, Interpolation interpolation);

  /// Zero outside [start, end), and at most 1.
  static TimeFunction pulse(double start, double end, PulseShape shape);

  /// The derivative of an order up to 2. Orders -1 and -2 are the integrals from time 0. Where two pieces
  /// meet, the one on the side of `side` counts.
  [[nodiscard]] double at(double time, double side, int order = 0) const;
  [[nodiscard]] const Piece& piece(double time) const;
  /// The times at which one piece gives way to the next.
  [[nodiscard]] std::vector<double> breaks() const;

 private:
  struct Integrals {
    double first = 0;
    double second = 0;
  };

  /// From the first piece's start to `time`, which lies in piece `index`.
  [[nodiscard]] Integrals integrals(std::size_t index, double time) const;
  [[nodiscard]] std::size_t index_at(double time) const;

  std::vector<Piece> pieces_;
  std::vector<Integrals> at_starts_;
  Integrals at_zero_;
};

}  // namespace flextune
