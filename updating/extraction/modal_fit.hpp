// The least-squares fit of a sum of modes to the responses.
//
// Powers of s from -2 to 2 are residual terms: they stand for the modes below and above the band, whether the
// responses are displacements, velocities or accelerations.
#pragma once

#include "updating/extraction/response_matrix.hpp"

namespace flextune::extraction {

struct ModalFit {
  std::vector<Pole> poles{};
  /// A row for each pole, and a column for each output.
  MatrixXcd shapes{};
  /// Laid out as `shapes`: by how much the output's squared error would grow without the pole.
  MatrixXd gains{};
  /// The fitted responses, laid out as the measured ones.
  std::vector<MatrixXcd> outputs{};
  /// The squared, weighted error at each line (row) of each output (column).
  MatrixXd errors{};
};

/// The shapes and residual terms that go best with these poles.
ModalFit fit_shapes(const ResponseMatrix& responses, std::vector<Pole> poles);

/// Moves the poles and their participations too, by Levenberg-Marquardt on the error that the shapes leave.
/// This removes the bias that noise gives the damping from a polynomial fit.
ModalFit refine_poles(const ResponseMatrix& responses, std::vector<Pole> poles, int most_iterations);

}  // namespace flextune::extraction
