#pragma once

#include <optional>

#include "jobs/job.hpp"

namespace flextune::jobs {

struct StaticOptions {
  /// Loads and prescribed motions are taken at this time. By default, each load acts in full.
  std::optional<double> time{};
};

/// The nonlinear equilibrium. Writes `deformed.vtu`.
Outcome statics(const Request& request, const StaticOptions& options = {});

}  // namespace flextune::jobs
