#include "updating/signals/spectral_residuals.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace flextune::updating {
namespace {

/// One real comparison. A change dh of the model's complex value changes `model` by Re(slope dh).
struct SpectralRow {
  Index value = 0;
  Index channel = 0;
  Complex slope{};
  double model = 0;
  double measured = 0;
  /// What a unit of the logarithm of the channel's gain adds to `model`.
  double gain_slope = 0;
};

constexpr double logarithm_sd = 0.1;
constexpr double phase_sd = 0.3;
constexpr Complex imaginary_part(0, -1);  // Im h = Re(-i h)

void add_value_rows(SpectralRow row, Complex model, const SpectralValue& entry, bool is_amplitude,
                    std::vector<SpectralRow>& rows) {
  const auto add = [&](Complex slope, double measured) {
    row.slope = slope / entry.sd;
    row.model = row.gain_slope = (row.slope * model).real();
    row.measured = measured / entry.sd;
    rows.push_back(row);
  };
  if (is_amplitude) {
    add(model == 0.0 ? 0.0 : std::conj(model) / std::sqrt(std::norm(model)), std::abs(entry.value));
  } else {
    add(1, entry.value.real());
    add(imaginary_part, entry.value.imag());
  }
}

/// The amplitude is r = sqrt(|h|^2 + floor^2), and the phase is compared as the point h / r.
void add_logarithm_rows(SpectralRow row, Complex model, const SpectralValue& entry, double floor,
                        bool has_phase, std::vector<SpectralRow>& rows) {
  const double size = std::sqrt(std::norm(model) + floor * floor);
  const double measured_size = std::sqrt(std::norm(entry.value) + floor * floor);
  const Complex log_slope = std::conj(model) / (size * size);
  const double weight = entry.quality / logarithm_sd;
  rows.push_back({row.value, row.channel, weight * log_slope, weight * std::log(size),
                  weight * std::log(measured_size), weight});
  if (!has_phase) return;
  for (const Complex part : {Complex(1), imaginary_part}) {
    const double own = entry.quality / phase_sd * (part * model).real() / size;
    rows.push_back({row.value, row.channel, entry.quality / phase_sd * part / size - own * log_slope, own,
                    entry.quality / phase_sd * (part * entry.value).real() / measured_size});
  }
}

/// Gives each channel the gain that fits it best: a factor on values, or a term in logarithms.
class BestGains {
 public:
  BestGains(const std::vector<SpectralRow>& rows, Index channels, bool is_factor, VectorXd& residuals)
      : is_factor_(is_factor),
        squares_(VectorXd::Constant(channels, 1e-300)),
        changes_(VectorXd::Zero(channels)) {
    for (Index k = 0; k < residuals.size(); ++k) {
      squares_[rows[k].channel] += rows[k].gain_slope * rows[k].gain_slope;
      changes_[rows[k].channel] -= rows[k].gain_slope * residuals[k];
    }
    changes_.array() /= squares_.array();
    for (Index k = 0; k < residuals.size(); ++k)
      residuals[k] += changes_[rows[k].channel] * rows[k].gain_slope;
  }

  /// Turns the Jacobian at unit gains into that of the residuals, whose gains follow the parameters.
  void apply(const std::vector<SpectralRow>& rows, const VectorXd& residuals, MatrixXd& jacobian) const {
    MatrixXd drift = MatrixXd::Zero(squares_.size(), jacobian.cols());
    for (Index k = 0; k < residuals.size(); ++k) {
      const Index channel = rows[k].channel;
      const double gain = is_factor_ ? 1 + changes_[channel] : 1;
      drift.row(channel) +=
          (gain * rows[k].gain_slope + (is_factor_ ? residuals[k] : 0)) / squares_[channel] * jacobian.row(k);
      jacobian.row(k) *= gain;
    }
    for (Index k = 0; k < residuals.size(); ++k)
      jacobian.row(k) -= rows[k].gain_slope * drift.row(rows[k].channel);
  }

 private:
  bool is_factor_;
  VectorXd squares_;
  VectorXd changes_;
};

/// A model that is not quite right leaves residuals that vary smoothly, and those say less than their number
/// suggests.
void discount_smooth_residuals(Residuals& residuals, Index channels, Index unknowns) {
  std::vector<Index> last(channels, -1);
  double lagged = 0;
  double squares = 0;
  Index row = 0;
  for (const Block& block : residuals.blocks) {
    for (Index k = 0; k < block.size && last[block.item] >= 0; ++k) {
      // Each pair counts alike, however large it is, so that a few peaks do not decide.
      const double a = residuals.values[row + k];
      const double b = residuals.values[last[block.item] + k];
      const double size = std::hypot(a, b) + 1e-3;
      lagged += a * b / size;
      squares += size / 2;
    }
    last[block.item] = row;
    row += block.size;
  }
  const double length = correlation_length(lagged, squares, row, unknowns);
  for (Block& block : residuals.blocks) block.freedom /= length;
}

}  // namespace

double correlation_length(double lagged, double squares, Index rows, Index unknowns) {
  const double correlation = squares > 0 ? std::clamp(lagged / squares, 0.0, 0.9999) : 0;
  const double longest = std::max(1.0, static_cast<double>(rows) / static_cast<double>(2 * unknowns + 10));
  return std::min((1 + correlation) / (1 - correlation), longest);
}

Residuals spectral_residuals(const DrivenSystem& system, const std::vector<Index>& chain,
                             const Spectrum& spectrum, SpectralComparison comparison, const VectorXd& p) {
  const auto model = std::make_shared<const SpectralModel>(system, chain, spectrum, p);
  const bool by_values = comparison >= SpectralComparison::values;
  // A gain may be negative, which turns the phase.
  const bool by_phase =
      comparison == SpectralComparison::log_amplitude_and_phase && !spectrum.has_unknown_gains;
  const double outlier_squares =
      comparison == SpectralComparison::robust_values ? 9 : std::numeric_limits<double>::infinity();
  const auto rows = std::make_shared<std::vector<SpectralRow>>();
  Residuals residuals;
  Index index = 0;
  for (const SpectralLine& line : spectrum.lines) {
    for (const SpectralValue& entry : line.values) {
      const SpectralChannel& channel = spectrum.channels[entry.channel];
      const Index first = std::ssize(*rows);
      if (by_values) {
        add_value_rows({index, entry.channel}, model->values()[index], entry, channel.is_amplitude, *rows);
      } else {
        add_logarithm_rows({index, entry.channel}, model->values()[index], entry, channel.floor,
                           by_phase && !channel.is_amplitude, *rows);
      }
      const Index size = std::ssize(*rows) - first;
      const auto freedom = static_cast<double>(size);
      residuals.blocks.push_back(
          {size, freedom, entry.kind, false, outlier_squares * freedom, entry.channel});
      ++index;
    }
  }
  residuals.values.resize(std::ssize(*rows));
  for (Index k = 0; k < residuals.values.size(); ++k)
    residuals.values[k] = (*rows)[k].model - (*rows)[k].measured;
  std::optional<BestGains> gains;
  if (spectrum.has_unknown_gains)
    gains.emplace(*rows, std::ssize(spectrum.channels), by_values, residuals.values);
  if (by_values) discount_smooth_residuals(residuals, std::ssize(spectrum.channels), p.size());

  residuals.jacobian = [model, rows, gains, values = residuals.values] {
    const MatrixXcd sensitivity = model->sensitivity();
    MatrixXd jacobian(values.size(), sensitivity.cols());
    for (Index k = 0; k < values.size(); ++k)
      jacobian.row(k) = ((*rows)[k].slope * sensitivity.row((*rows)[k].value)).real();
    if (gains) gains->apply(*rows, values, jacobian);
    return jacobian;
  };
  return residuals;
}

}  // namespace flextune::updating
