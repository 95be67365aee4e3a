#pragma once

#include <optional>
#include <string>

#include "jobs/job.hpp"

namespace flextune::jobs {

struct ReduceOptions {
  /// One flexible part; all of them if it is empty.
  std::string part{};
  /// Either takes the place of the parts' own `modes` and `modes_up_to_hz`.
  std::optional<int> modes{};
  std::optional<double> up_to_hz{};
  /// Leaves out the comparison with the unreduced mesh, which takes as long as the reduction.
  bool skip_check = false;
};

/// Reduces flexible parts, and reports their mass properties, effective masses and errors. Writes
/// `NAME.component`, and the matrices as `NAME_mass.mtx` and so on, with `NAME_coordinates.csv`.
Outcome reduce(const Request& request, const ReduceOptions& options = {});

}  // namespace flextune::jobs
