#pragma once

#include "model/measurements.hpp"

namespace flextune::updating {

/// Each column of some samples, fitted as Re(phasor exp(i w t)) plus a constant.
struct SineFit {
  VectorXcd phasors{};
  /// The deviation of one sample from its sine. It is at least a ten-millionth of the amplitude.
  VectorXd noise{};
  /// R, for which R (Re, Im) of a phasor has the covariance of two samples.
  Eigen::Matrix2d weights{};
};

/// Throws InputError, naming `source`, if the times cannot tell a sine from a cosine.
SineFit fit_sines(double frequency_hz, const VectorXd& times, const MatrixXd& columns, const Source& source);

/// The phasors of the inputs as forces and displacements, from those of what was recorded.
VectorXcd input_scales(const std::vector<Input>& inputs, Complex s);

}  // namespace flextune::updating
