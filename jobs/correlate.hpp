#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Compares the model, as it stands, with its tests: pairs, the MAC matrix and the coordinate MAC for modes,
/// and how each channel agrees for the other kinds.
Outcome correlate(const Request& request);

}  // namespace flextune::jobs
