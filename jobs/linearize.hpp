#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

struct LinearizeOptions {
  /// The most modes that the state keeps.
  int count = 40;
  /// About the undeformed layout, without gravity, spin or loads, and not about the equilibrium under them.
  bool unloaded = false;
};

/// State equations for small motion, and their poles. Writes `A.csv`, `B.csv`, `C.csv` and `D.csv`.
Outcome linearize(const Request& request, const LinearizeOptions& options = {});

}  // namespace flextune::jobs
