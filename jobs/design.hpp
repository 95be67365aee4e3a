#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Moves frequencies to the targets that the model's modal tests give, and out of its forbidden bands, with
/// the least change of the free parameters. Writes `updated.toml`. It fails if a frequency is left in a band.
Outcome design(const Request& request);

}  // namespace flextune::jobs
