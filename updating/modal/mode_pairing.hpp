#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "updating/modal/observed_mode.hpp"

namespace flextune::updating {

/// How modes are paired, and how their differences are weighed.
struct ModalCriterion {
  enum class Pairing : std::uint8_t { by_order, by_likeness };
  enum class Shapes : std::uint8_t { subspace, direction, entries };
  static constexpr double unlimited = std::numeric_limits<double>::infinity();

  Pairing pairing = Pairing::by_likeness;
  Shapes shapes = Shapes::subspace;
  /// Nominal deviations: of the logarithm of a frequency, and of the sine of the angle between shapes.
  double frequency_sd = 0.005;
  double shape_sd = 0.05;
  /// That of a damping ratio is this, plus a fraction of the ratio.
  double damping_sd = 0.001;
  double relative_damping_sd = 0.1;
  bool takes_stated_sd = true;
  /// In deviations. Beyond it, a difference costs only as its logarithm.
  double outlier_limit = 3;
  /// Modes are never paired if they differ by more, in the logarithm of the frequency or in 1 - MAC.
  double frequency_gate = 0.2;
  double shape_gate = 0.5;
};

/// The deviations by which one mode's differences are divided, and the squares at which they become outliers.
struct ModeWeights {
  ModeWeights(const ObservedMode& mode, const ModalCriterion& criterion);

  /// The robust cost of a pair.
  [[nodiscard]] double cost(double log_frequency_ratio, double shape_squares) const;

  double frequency_sd;
  double damping_sd;
  double shape_sd;
  double threshold;
  double shape_threshold;
  /// As much as the worst pair that the gates let through.
  double unpaired_cost;
};

/// For each observed mode, its partner among the model's oscillating modes, if it has one.
using Partners = std::vector<std::optional<Index>>;

/// Pairs by order, or at the least total cost. No mode listed in `taken` is given out.
Partners pair_modes(const std::vector<ObservedMode>& observed, const ModelModes& model,
                    const ModalCriterion& criterion, const std::vector<Index>& taken = {});

}  // namespace flextune::updating
