#include "updating/extraction/extract_modes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <set>

#include "updating/extraction/pole_selection.hpp"

namespace flextune::extraction {
namespace {

/// Where a response lies in the matrix, and what it was divided by.
struct Slot {
  Index output = 0;
  Index reference = 0;
  double scale = 1;
};

/// By reciprocity the references may be the sensors, so they are whichever are fewer. If some pairs of sensor
/// and input were not measured, each response is an output of one common reference.
std::vector<Slot> arrange(const FrfTest& test) {
  std::map<Index, Index> sensors;
  std::map<Index, Index> inputs;
  std::set<std::pair<Index, Index>> pairs;
  std::vector<Slot> slots;
  for (const MeasuredResponse& response : test.responses) {
    slots.push_back({sensors.emplace(response.sensor, sensors.size()).first->second,
                     inputs.emplace(response.input, inputs.size()).first->second});
    pairs.emplace(response.sensor, response.input);
  }
  const auto has_same_gaps = [&](const MeasuredResponse& response) {
    return (response.values.array().isFinite() == test.responses[0].values.array().isFinite()).all();
  };
  const bool is_full = pairs.size() == slots.size() && slots.size() == sensors.size() * inputs.size() &&
                       std::ranges::all_of(test.responses, has_same_gaps);
  for (Index k = 0; k < std::ssize(slots); ++k) {
    if (inputs.size() > sensors.size()) std::swap(slots[k].output, slots[k].reference);
    if (!is_full) slots[k] = {k, 0};
  }
  return slots;
}

/// Weak parts of the band count for more than their size, and lines with a low coherence for less.
VectorXd line_weights(const FrfTest& test, const std::vector<MatrixXcd>& outputs) {
  const Index lines = test.frequencies_hz.size();
  VectorXd power = VectorXd::Zero(lines);
  for (const MatrixXcd& output : outputs)
    power += weighted(output, VectorXd::Ones(lines)).rowwise().squaredNorm();
  const VectorXd levels = power.cwiseMax(1e-12 * power.mean()).array().log();
  VectorXd coherence = VectorXd::Zero(lines);
  for (const MeasuredResponse& response : test.responses)
    coherence += response.coherence.value_or(VectorXd::Ones(lines));
  VectorXd weights(lines);
  for (Index line = 0; line < lines; ++line) {
    const Index first = std::max<Index>(0, line - lines / 10);
    weights[line] =
        std::exp(-levels.segment(first, std::min(lines, line + lines / 10 + 1) - first).mean() / 4) *
        std::sqrt(coherence[line]);
  }
  return weights / weights.maxCoeff();
}

/// A size for a signal that makes its noise count as that of others does, unless it has hardly any.
double noise_scale(const MatrixXcd& values) {
  const Index inner = values.rows() - 2;
  const MatrixXcd filled = weighted(values, VectorXd::Ones(values.rows()));
  VectorXd roughness =
      (filled.topRows(inner) - 2 * filled.middleRows(1, inner) + filled.bottomRows(inner)).rowwise().norm();
  std::nth_element(roughness.begin(), roughness.begin() + inner / 2, roughness.end());
  const double scale = std::max(roughness[inner / 2] / 2, 0.03 * filled.norm() / std::sqrt(values.rows()));
  return scale > 0 ? scale : 1;
}

ResponseMatrix response_matrix(const FrfTest& test, std::vector<Slot>& slots) {
  const Index outputs = std::ranges::max(slots, {}, &Slot::output).output + 1;
  const Index references = std::ranges::max(slots, {}, &Slot::reference).reference + 1;
  // The references may be in different units, as a force and a base's motion are.
  VectorXd sizes = VectorXd::Zero(references);
  const VectorXd ones = VectorXd::Ones(test.frequencies_hz.size());
  for (std::size_t k = 0; k < slots.size(); ++k)
    sizes[slots[k].reference] += weighted(test.responses[k].values, ones).norm();
  ResponseMatrix matrix{
      two_pi * test.frequencies_hz, {}, std::vector(outputs, MatrixXcd(ones.size(), references))};
  for (std::size_t k = 0; k < slots.size(); ++k) {
    Slot& slot = slots[k];
    if (sizes[slot.reference] > 0) slot.scale = sizes[slot.reference];
    matrix.outputs[slot.output].col(slot.reference) = test.responses[k].values / slot.scale;
  }
  std::vector<double> scales;
  for (MatrixXcd& output : matrix.outputs) output /= scales.emplace_back(noise_scale(output));
  for (Slot& slot : slots) slot.scale *= scales[slot.output];
  matrix.weights = line_weights(test, matrix.outputs);
  return matrix;
}

using Column = std::map<Index, Complex>;

double energy_of(const Column& column) {
  return std::accumulate(column.begin(), column.end(), 0.0,
                         [](double sum, const auto& entry) { return sum + std::norm(entry.second); });
}

/// Each column of a mode's residues is its shape in some scale. The strongest is taken, and the others fill
/// its gaps as far as they overlap it.
Column join_columns(std::vector<Column> columns) {
  std::ranges::sort(columns, std::greater{}, energy_of);
  Column shape = columns[0];
  for (std::size_t known = 0; known < shape.size();) {
    known = shape.size();
    for (const Column& column : columns) {
      Complex product = 0;
      double square = 0;
      for (const auto& [place, value] : column) {
        if (!shape.contains(place)) continue;
        product += std::conj(value) * shape.at(place);
        square += std::norm(value);
      }
      for (const auto& [place, value] : square > 0 ? column : Column{})
        shape.emplace(place, value * product / square);
    }
  }
  return shape;
}

MeasuredMode mode_of(const ModalFit& fit, Index r, const FrfTest& test, const std::vector<Slot>& slots,
                     bool is_at_forces) {
  const Pole& pole = fit.poles[r];
  std::map<Index, Column> residues;
  for (std::size_t k = 0; k < slots.size(); ++k) {
    const MeasuredResponse& response = test.responses[k];
    const Index place = is_at_forces ? test.inputs[response.input].force_at.value_or(0) : response.sensor;
    residues[is_at_forces ? response.sensor : response.input][place] =
        slots[k].scale * fit.shapes(r, slots[k].output) * pole.participation[slots[k].reference];
  }
  std::vector<Column> columns;
  columns.reserve(residues.size());
  for (auto& [reference, column] : residues) columns.push_back(std::move(column));
  const Column shape = join_columns(std::move(columns));
  MeasuredMode mode{.frequency_hz = pole.frequency_hz(),
                    .damping_ratio = pole.damping_ratio(),
                    .shape = VectorXcd(shape.size()),
                    .is_complex = true};
  for (const auto& [place, value] : shape) {
    mode.shape[std::ssize(mode.sensors)] = value;
    mode.sensors.push_back(place);
  }
  return mode;
}

bool is_roving_force(const FrfTest& test) {
  std::set<Index> sensors;
  std::set<std::optional<Index>> places;
  for (const MeasuredResponse& response : test.responses) {
    sensors.insert(response.sensor);
    places.insert(test.inputs[response.input].force_at);
  }
  return places.size() > sensors.size() && !places.contains(std::nullopt);
}

/// Poles that share a peak each seem weak beside the other, so the weakest is left out before the next is
/// judged.
std::vector<Index> strongest_poles(ModalFit fit, std::vector<Index> kept, int count,
                                   const ResponseMatrix& matrix) {
  std::vector<Index> rows = kept;
  while (std::ssize(kept) > count) {
    const auto weakest =
        std::ranges::min_element(rows, {}, [&](Index row) { return fit.gains.row(row).sum(); });
    fit.poles.erase(fit.poles.begin() + *weakest);
    fit = fit_shapes(matrix, std::move(fit.poles));
    kept.erase(kept.begin() + (weakest - rows.begin()));
    for (auto later = rows.erase(weakest); later != rows.end(); ++later) --*later;
  }
  return kept;
}

/// Doubles the order for as long as damped poles, with their conjugates, are over a quarter of its roots.
std::vector<DiagramPole> sufficient_diagram(const ResponseMatrix& matrix, const ModeOptions& options) {
  const int references = static_cast<int>(matrix.references());
  // Each line gives two equations for a reference, and each order takes one unknown from the numerator.
  const int most = static_cast<int>(std::min<Index>(matrix.lines() / 2, std::max(400 / references, 12)));
  if (options.order) return stabilisation_diagram(matrix, std::clamp(*options.order, 4, most));
  for (int order = std::max(std::max(64, 6 * std::min(options.count.value_or(0), most)) / references, 12);;
       order *= 2) {
    std::vector<DiagramPole> diagram = stabilisation_diagram(matrix, std::min(order, most));
    const auto damped = std::ranges::count(diagram, order, &DiagramPole::order);
    if (2 * order > most || 8 * damped <= static_cast<long>(order) * references) return diagram;
  }
}

}  // namespace

ExtractedModes extract_modes(const FrfTest& test, const Source& source, const ModeOptions& options) {
  constexpr Index fewest_lines = 16;
  if (test.frequencies_hz.size() < fewest_lines) {
    throw InputError(source, fmt::format("the band holds {} frequencies, and extraction needs {}; widen it",
                                         test.frequencies_hz.size(), fewest_lines));
  }
  std::vector<Slot> slots = arrange(test);
  const ResponseMatrix matrix = response_matrix(test, slots);
  if (!matrix.weights.allFinite())
    throw InputError(source, "the responses, or their coherences, are all zero; check the file");
  ExtractedModes result{
      .is_at_forces = is_roving_force(test), .diagram = sufficient_diagram(matrix, options), .fitted = test};
  const Selection selection = select_poles(matrix, stable_poles(result.diagram, matrix));
  const ModalFit& fit = selection.fit;

  std::vector<Index> kept;
  for (Index r = 0; r < std::ssize(fit.poles); ++r) {
    const double frequency = std::abs(fit.poles[r].value);
    if (frequency > matrix.frequencies[1] && frequency < matrix.frequencies[matrix.lines() - 2] &&
        fit.poles[r].damping_ratio() < 0.5)
      kept.push_back(r);
  }
  result.found = static_cast<int>(kept.size());

  kept = strongest_poles(fit, std::move(kept), options.count.value_or(result.found), matrix);
  std::ranges::sort(kept, {}, [&](Index r) { return fit.poles[r].frequency_hz(); });
  for (const Index r : kept) {
    result.modes.push_back(mode_of(fit, r, test, slots, result.is_at_forces));
    result.significance.push_back(selection.significance[r]);
  }
  for (std::size_t k = 0; k < slots.size(); ++k) {
    result.fitted.responses[k].values = slots[k].scale * fit.outputs[slots[k].output].col(slots[k].reference);
    result.fitted.responses[k].coherence.reset();
  }
  return result;
}

}  // namespace flextune::extraction
