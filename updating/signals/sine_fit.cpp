#include "updating/signals/sine_fit.hpp"

#include <fmt/format.h>

#include "updating/signals/spectrum.hpp"

namespace flextune::updating {

SineFit fit_sines(double frequency_hz, const VectorXd& times, const MatrixXd& columns, const Source& source) {
  const Index count = times.size();
  const Eigen::ArrayXd angles = two_pi * frequency_hz * times;
  MatrixXd basis = MatrixXd::Ones(count, 3);
  basis.col(1) = angles.cos();
  basis.col(2) = -angles.sin();
  SineFit fit{.weights = triangular_factor(basis).bottomRightCorner(2, 2)};
  if (count < 5 || fit.weights.diagonal().cwiseAbs().minCoeff() < 0.05) {
    throw InputError(
        source,
        fmt::format("its {} samples at {:g} Hz do not show a sine; give five or more, spread over a period",
                    count, frequency_hz));
  }
  const MatrixXd amounts = least_squares(basis, columns);
  fit.phasors.resize(columns.cols());
  fit.phasors.real() = amounts.row(1).transpose();
  fit.phasors.imag() = amounts.row(2).transpose();
  fit.noise =
      (basis * amounts - columns).colwise().norm().transpose() / std::sqrt(static_cast<double>(count - 3));
  fit.noise = fit.noise.cwiseMax(1e-7 * fit.phasors.cwiseAbs());
  return fit;
}

VectorXcd input_scales(const std::vector<Input>& inputs, Complex s) {
  VectorXcd scales(inputs.size());
  for (Index k = 0; k < scales.size(); ++k)
    scales[k] = whole_power(s, inputs[k].force_at ? 0 : -inputs[k].order.value_or(0));
  return scales;
}

}  // namespace flextune::updating
