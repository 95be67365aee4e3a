#pragma once

#include "jobs/simulate.hpp"

namespace flextune::jobs {

struct VerifyOptions {
  /// The largest relative RMS difference that passes.
  double tolerance = 0.05;
  SimulateOptions simulation{};
  /// The same between the linear model and a measured record, which has noise.
  double record_tolerance = 0.2;
};

/// Runs the same loads through the reduced linear model and the ANCF model, and compares each sensor. Writes
/// `linear_history.csv`, `history.csv` and `animation.pvd`. It also compares the linear model with each
/// measured record.
Outcome verify(const Request& request, const VerifyOptions& options = {});

}  // namespace flextune::jobs
