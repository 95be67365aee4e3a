#include "updating/extraction/spectra.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unsupported/Eigen/FFT>

#include "updating/extraction/hits.hpp"

namespace flextune::extraction {
namespace {

constexpr Index shortest_block = 32;

/// The greatest length up to this with no prime factor above 13, which the FFT is quick at.
Index quick_length(Index length) {
  for (;; --length) {
    Index rest = length;
    for (const Index factor : {2, 3, 5, 7, 11, 13}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return length;
  }
}

double spread(const VectorXd& signal) { return std::sqrt((signal.array() - signal.mean()).square().mean()); }
VectorXd last_tenth(const VectorXd& signal) { return signal.tail(signal.size() / 10); }

/// Whether every column ends below `share` of its peak.
bool dies_away(const MatrixXd& signals, double share) {
  for (Index k = 0; k < signals.cols(); ++k) {
    const VectorXd tail = last_tenth(signals.col(k));
    if (spread(tail) > share * (signals.col(k).array() - tail.mean()).abs().maxCoeff()) return false;
  }
  return true;
}

/// Before and after a blow a force channel holds only its offset and its noise, which would bias H1.
VectorXd force_window(const VectorXd& force) {
  const VectorXd tail = last_tenth(force);
  VectorXd blow = force.array() - tail.mean();
  const double noise = 6 * spread(tail);
  Index first = 0;
  Index last = blow.size() - 1;
  while (first < last && std::abs(blow[first]) <= noise) ++first;
  while (first < last && std::abs(blow[last]) <= noise) --last;
  const Index margin = last - first + 4;
  blow.head(std::max<Index>(first - margin, 0)).setZero();
  blow.tail(std::max<Index>(blow.size() - 1 - last - margin, 0)).setZero();
  return blow;
}

/// Sums of products of spectra, a row for each line.
class CrossSpectra {
 public:
  CrossSpectra(Index block, Index inputs, Index readings)
      : xx(MatrixXcd::Zero(block / 2, inputs * inputs)),
        xy(MatrixXcd::Zero(block / 2, inputs * readings)),
        yy(MatrixXd::Zero(block / 2, readings)) {}

  /// Without the mean, so row k is line k + 1.
  MatrixXcd transform(const MatrixXd& signals, const VectorXd& window) {
    MatrixXcd spectra(xx.rows(), signals.cols());
    VectorXcd lines(window.size());
    for (Index k = 0; k < signals.cols(); ++k) {
      const VectorXd windowed = (signals.col(k).array() - signals.col(k).mean()) * window.array();
      fft_.fwd(lines.data(), windowed.data(), windowed.size());
      spectra.col(k) = lines.segment(1, spectra.rows());
    }
    return spectra;
  }

  void add(const MatrixXcd& x, const MatrixXcd& y) {
    for (Index i = 0; i < x.cols(); ++i) {
      for (Index j = 0; j < x.cols(); ++j)
        xx.col(i + j * x.cols()) += x.col(i).conjugate().cwiseProduct(x.col(j));
      for (Index j = 0; j < y.cols(); ++j)
        xy.col(i + j * x.cols()) += x.col(i).conjugate().cwiseProduct(y.col(j));
    }
    yy += y.cwiseAbs2();
  }

  MatrixXcd xx;
  MatrixXcd xy;
  MatrixXd yy;

 private:
  Eigen::FFT<double> fft_;
};

double common_step(const RecordTest& test, const Source& source) {
  const auto step_of = [](const Samples& record) { return record.times[1] - record.times[0]; };
  const double step = step_of(test.records[0]);
  for (const Samples& record : test.records) {
    if (std::abs(step_of(record) / step - 1) > 1e-4) {
      throw InputError(
          source,
          fmt::format(
              "the records are sampled every {:g} s and every {:g} s; extract from one rate at a time", step,
              step_of(record)));
    }
  }
  return step;
}

/// Sets the block's length, and whether it is windowed.
void choose_blocks(const RecordTest& test, const Source& source, const SpectraOptions& options,
                   Spectra& result) {
  Index shortest = test.records[0].times.size();
  for (const Samples& record : test.records) shortest = std::min(shortest, record.times.size());
  if (shortest < shortest_block || options.block > shortest ||
      options.block.value_or(shortest_block) < shortest_block) {
    throw InputError(source, fmt::format("a block needs {} samples at least, and the shortest record has {}; "
                                         "record for longer, or change --block",
                                         shortest_block, shortest));
  }
  const auto all_end = [&](MatrixXd Samples::* signals, double share) {
    return std::ranges::all_of(test.records,
                               [&](const Samples& record) { return dies_away(record.*signals, share); });
  };
  if (test.inputs.empty() && std::ranges::none_of(test.records, [](const Samples& record) {
        return dies_away(record.readings.rowwise().norm(), 0.12);
      })) {
    throw InputError(
        source,
        "the record has no input and does not die away; add the input's column, or name it with --input");
  }
  result.is_windowed = !all_end(&Samples::inputs, 0.06);
  const Index parts = result.is_windowed ? std::max<Index>(1, 8 / std::ssize(test.records)) : 1;
  result.block = quick_length(options.block.value_or(std::max(shortest / parts, shortest_block)));
  if (!result.is_windowed && !test.inputs.empty() && !all_end(&Samples::readings, 0.1)) {
    result.warnings.emplace_back(
        "the motion has not died away when the records end, so the responses are too low at their peaks; the "
        "poles are not affected");
  }
}

CrossSpectra average(const RecordTest& test, double step, Spectra& result) {
  const Index block = result.block;
  const Index inputs = std::ssize(test.inputs.empty() ? result.responses.inputs : test.inputs);
  CrossSpectra sums(block, inputs, std::ssize(test.sensors));
  VectorXd window = VectorXd::Ones(block);
  if (result.is_windowed)
    window = (VectorXd::LinSpaced(block + 1, 0, two_pi / 2).head(block)).array().sin().square();
  for (const Samples& record : test.records) {
    MatrixXd driving = record.inputs;
    for (Index k = 0; k < driving.cols() && !result.is_windowed; ++k) {
      if (may_be_force(test.inputs[k])) driving.col(k) = force_window(driving.col(k));
    }
    const Index last = result.is_windowed ? record.times.size() - block : 0;
    for (Index first = 0; first <= last; first += block / 2, ++result.averages) {
      MatrixXcd x = sums.transform(driving.middleRows(first, block), window);
      if (test.inputs.empty()) {
        x.setZero(x.rows(), inputs);
        x.col(result.averages).setConstant(1 / step);
      }
      sums.add(x, sums.transform(record.readings.middleRows(first, block), window));
    }
  }
  return sums;
}

/// The first and the last row to keep.
std::pair<Index, Index> useful_lines(const RecordTest& test, const CrossSpectra& sums, double spacing_hz,
                                     const SpectraOptions& options) {
  const Index rows = sums.xx.rows();
  Index first = 0;
  Index last = rows * 8 / 10;
  for (Index k = 0; k < std::ssize(test.inputs); ++k) {
    if (!may_be_force(test.inputs[k])) continue;
    // Within 25 dB of its greatest power.
    const VectorXd power = sums.xx.col(k + k * std::ssize(test.inputs)).real();
    const double least = 3e-3 * power.maxCoeff();
    while (first < last && power[first] < least) ++first;
    while (first < last && power[last] < least) --last;
  }
  const auto row_at = [&](double hz) { return std::min(hz / spacing_hz - 1, static_cast<double>(rows)); };
  if (options.from_hz) first = std::max(0L, std::lround(std::ceil(row_at(*options.from_hz))));
  if (options.to_hz) last = std::min(rows - 1, std::lround(std::floor(row_at(*options.to_hz))));
  return {first, last};
}

/// Fills one line of every response. False if the inputs cannot be told apart there.
bool solve_line(const CrossSpectra& sums, Index row, Index line, FrfTest& frf) {
  const Index inputs = std::ssize(frf.inputs);
  const MatrixXcd xx = sums.xx.row(row).reshaped(inputs, inputs);
  const MatrixXcd xy = sums.xy.row(row).reshaped(inputs, sums.yy.cols());
  MatrixXcd both(inputs, xy.cols() + inputs);
  both << xy, MatrixXcd::Identity(inputs, inputs);
  const MatrixXcd solution = solve_complex(xx, both);
  // Gxx(i, i) times its inverse's is 1 / (1 - the coherence of input i with the others).
  const double dependence =
      xx.diagonal().cwiseProduct(solution.rightCols(inputs).diagonal()).cwiseAbs().sum();
  if (!solution.allFinite() || !(dependence < 1e4 * static_cast<double>(inputs))) return false;
  for (Index k = 0; k < std::ssize(frf.responses); ++k) {
    MeasuredResponse& response = frf.responses[k];
    const Index reading = k % xy.cols();
    response.values[line] = solution(response.input, reading);
    const double explained = xy.col(reading).dot(solution.col(reading)).real();
    if (response.coherence && sums.yy(row, reading) > 0)
      (*response.coherence)[line] = std::clamp(explained / sums.yy(row, reading), 0.0, 1.0);
  }
  return true;
}

}  // namespace

Spectra estimate_responses(const RecordTest& records, const Source& source, const SpectraOptions& options) {
  const RecordTest test = split_at_hits(records);
  const double step = common_step(test, source);
  Spectra result{{.inputs = test.inputs}};
  FrfTest& frf = result.responses;
  if (test.inputs.empty()) frf.inputs.resize(test.records.size(), {.base = ""});
  choose_blocks(test, source, options, result);
  const CrossSpectra sums = average(test, step, result);
  const double spacing = 1 / (step * static_cast<double>(result.block));
  const auto [first, last] = useful_lines(test, sums, spacing, options);
  const Index lines = last - first + 1;
  if (lines < 2)
    throw InputError(
        source,
        fmt::format("the inputs share no band below the Nyquist frequency of {:g} Hz; set --from and --to",
                    0.5 / step));
  frf.frequencies_hz =
      spacing * VectorXd::LinSpaced(lines, static_cast<double>(first + 1), static_cast<double>(last + 1));
  for (Index input = 0; input < std::ssize(frf.inputs); ++input) {
    for (const Index sensor : test.sensors) {
      frf.responses.push_back(
          {.sensor = sensor, .input = input, .values = VectorXcd::Constant(lines, Complex(NAN, NAN))});
      // With no more averages than inputs, the coherence is 1 whatever the noise.
      if (result.averages > std::ssize(frf.inputs)) frf.responses.back().coherence = VectorXd::Ones(lines);
    }
  }
  Index solved = 0;
  for (Index line = 0; line < lines; ++line) solved += solve_line(sums, first + line, line, frf) ? 1 : 0;
  if (2 * solved < lines) {
    throw InputError(source, fmt::format("the {} inputs are zero or cannot be told apart in {} averages; "
                                         "drive them independently, or add records",
                                         frf.inputs.size(), result.averages));
  }
  return result;
}

}  // namespace flextune::extraction
