#pragma once

#include <vector>

#include "updating/local_fit.hpp"
#include "updating/problem.hpp"

namespace flextune::updating {

struct Work {
  int starts = 0;
  long iterations = 0;
  long evaluations = 0;

  void add(const LocalFit& fit) {
    iterations += fit.iterations;
    evaluations += fit.evaluations;
  }
  Work& operator+=(const Work& other) {
    starts += other.starts;
    iterations += other.iterations;
    evaluations += other.evaluations;
    return *this;
  }
};

struct SearchSummary {
  /// The local minima of the final stage, the lowest first. Each counts the iterations of all its stages but
  /// the balance, which only supplies a first guess.
  std::vector<LocalFit> minima{};
  Work work{};
};

/// Looks for the global minimum: by several routes through the stages from the start, and then from seeded
/// random starts, until the best fit has been found often enough or the work is spent. Deterministic.
/// `effort` scales how many restarts it may take.
SearchSummary search(const Problem& problem, const VectorXd& start, double effort = 1);

}  // namespace flextune::updating
