#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Writes responses to `STEM.csv`, and to `STEM.unv` as universal sets 58. `update` reads either.
void write_responses(const Output& output, const std::string& stem, const FrfTest& test, const Model& model);

}  // namespace flextune::jobs
