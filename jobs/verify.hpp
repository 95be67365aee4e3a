#pragma once

#include "jobs/simulate.hpp"

namespace flextune::jobs {

struct VerifyOptions {
  /// The largest relative RMS difference that passes.
  double tolerance = 0.05;
  SimulateOptions simulation{};
};

/// Runs the same loads through the reduced linear model and the ANCF model, and compares each sensor. Writes
/// `linear_history.csv`, `history.csv` and `animation.pvd`.
Outcome verify(const Request& request, const VerifyOptions& options = {});

}  // namespace flextune::jobs
