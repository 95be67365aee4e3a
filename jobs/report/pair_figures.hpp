#pragma once

#include "jobs/fitting/test_bench.hpp"
#include "updating/modal/correlation.hpp"

namespace flextune::jobs {

/// The frequency errors and the MAC matrix, beside those `before` a fit if there was one, and the paired
/// modes in motion.
void show_pairs(Job& job, const TestBench& bench, std::size_t k, const VectorXd& p,
                const updating::Correlation& now, const std::optional<updating::Correlation>& before);

}  // namespace flextune::jobs
