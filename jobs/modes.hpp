#pragma once

#include <optional>

#include "jobs/job.hpp"

namespace flextune::jobs {

struct ModesOptions {
  /// By default, all of a small model's, and the lowest 20 of a larger one's.
  std::optional<int> count{};
};

/// Natural modes, lowest first. Writes them to `model_modes.csv`, and their shapes to `modes.pvd`.
Outcome modes(const Request& request, const ModesOptions& options = {});

}  // namespace flextune::jobs
