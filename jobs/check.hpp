#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Reads a model and its tests, and builds its linear system. Gives its size, its mass properties and a
/// picture.
Outcome check(const Request& request);

}  // namespace flextune::jobs
