#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

std::vector<std::string> starter_kinds();

/// Writes a commented, working model of a kind, its test data, and the schema for editors. It overwrites
/// nothing.
Outcome new_model(const std::string& kind, const Path& folder);

}  // namespace flextune::jobs
