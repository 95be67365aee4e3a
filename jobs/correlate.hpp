#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Compares the model, as it stands, with its tests: pairs, the MAC matrix and the coordinate MAC.
Outcome correlate(const Request& request);

}  // namespace flextune::jobs
