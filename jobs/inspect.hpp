#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Says what the data file that `request.model` names holds, and how it was understood. Further files in
/// `request.data` are read with it, as a test's list of files is. For a model file it describes each test.
Outcome inspect(const Request& request);

}  // namespace flextune::jobs
