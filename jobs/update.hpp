#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

struct UpdateOptions {
  /// One of `update_methods()`.
  std::string method = "default";
  /// Scales how long the default searches for a better answer.
  double effort = 1;
};

std::vector<std::string> update_methods();

/// Fits the free parameters to all tests together, and writes `updated.toml`. It fails if the fit does not
/// converge.
Outcome update(const Request& request, const UpdateOptions& options = {});

}  // namespace flextune::jobs
