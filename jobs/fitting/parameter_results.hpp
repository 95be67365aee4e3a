#pragma once

#include "jobs/job.hpp"
#include "updating/estimate.hpp"

namespace flextune::jobs {

/// Adds the parameters before and after, the mass properties and the work done, and writes `updated.toml`.
/// Unless the estimate `is_measured`, the summary says nothing of deviations.
void report_parameters(Job& job, const updating::Estimate& estimate, bool is_measured = true);

/// Adds the correlations and any other answers, and warns of all that limits how far the values can be
/// trusted.
void report_trust(Job& job, const updating::Estimate& estimate);

/// The names of those of the `free` parameters that `is_listed` picks by their place among them, in quotes.
std::string quoted_names(const Model& model, const std::vector<Index>& free,
                         const std::function<bool(std::size_t)>& is_listed);

}  // namespace flextune::jobs
