#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

struct PretestOptions {
  /// How many of the model's sensors to keep: by default two more than there are modes.
  std::optional<int> sensors{};
  /// How many of the lowest modes the test will measure: by default up to 6.
  std::optional<int> modes{};
  /// "modes" to tell the modes apart, or "parameters" to determine those.
  std::string aim = "modes";
  /// The test's noise, relative to the frequency and to a shape's largest entry.
  double frequency_sd = 0.002;
  double shape_sd = 0.01;
};

/// Chooses sensor places among the model's sensors, and predicts the deviations that a test with them would
/// give.
Outcome pretest(const Request& request, const PretestOptions& options = {});

}  // namespace flextune::jobs
