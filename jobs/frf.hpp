#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// With `force_at` or `base`, the responses of all sensors to that input, in place of those of the model's
/// tests.
struct FrfOptions {
  /// A sensor's name.
  std::string force_at{};
  /// "x", "y" or "z".
  std::string base{};
  /// By default, up to half as much again as the tenth mode's frequency, from one step above 0.
  std::optional<double> from_hz{};
  std::optional<double> to_hz{};
  int points = 800;
};

/// Computes the model's frequency responses, like those of its tests, and says how well they agree.
Outcome frf(const Request& request, const FrfOptions& options = {});

}  // namespace flextune::jobs
