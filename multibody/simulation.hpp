#pragma once

#include <optional>
#include <string>

#include "model/history.hpp"
#include "multibody/multibody_model.hpp"
#include "multibody/solver/ida.hpp"

namespace flextune::multibody {

inline constexpr double default_tolerance = 1e-7;

/// A run that fails is data too: it keeps its history up to the failure.
struct SimulationSummary {
  History history;
  std::optional<std::string> failure{};
  Invariants first{};
  Invariants last{};
  /// The largest violation of a constraint at any output, as a length.
  double constraint_drift = 0;
  Ida::Work work{};
};

/// Integrates from the undeformed layout, and starts afresh wherever a load jumps. `size` is a length of the
/// structure.
SimulationSummary simulate(const MultibodyModel& model, const std::vector<Load>& loads,
                           const Simulation& settings, double size);

}  // namespace flextune::multibody
