#pragma once

#include <map>
#include <optional>
#include <vector>

#include "updating/modal/mode_pairing.hpp"

namespace flextune::updating {

/// A measured mode, and the model's mode that goes with it.
struct ModePair {
  struct Partner {
    /// Among all the model's modes, from 0.
    Index mode = 0;
    /// Of the same kind as the measured frequency.
    double frequency_hz = 0;
    double damping_ratio = 0;
    double error_percent = 0;
    /// Over all sensors. If the partner is one of several close modes, it is the MAC with their best mix.
    std::optional<double> mac{};
    bool is_in_cluster = false;
  };

  double measured_hz = 0;
  std::optional<double> measured_damping_ratio{};
  bool used = true;
  std::optional<Partner> partner{};
};

struct Correlation {
  /// In the order of the measured modes.
  std::vector<ModePair> pairs{};
  /// The model's oscillating modes, up to a little above the test's: their places among all, and frequencies.
  std::vector<Index> model_modes{};
  std::vector<double> model_hz{};
  /// A row for each measured mode, and a column for each of those. A mode without a shape has zeros.
  MatrixXd mac{};
  /// Those of them within the test's range that have no partner.
  std::vector<Index> missed{};
  /// The coordinate MAC over the pairs, by sensor.
  std::map<Index, double> comac{};
};

/// For a model that has not been fitted: a like shape makes a pair, up to a factor of 3 in frequency.
ModalCriterion tolerant_criterion();

/// Compares a modal test with the system at p. The modes that a fit uses are paired by `criterion`, as in the
/// fit, but for those listed as `spurious`. The others then take what is left. Empty unless p is physical.
std::optional<Correlation> correlate(const LinearSystem& system, const VectorXd& p, const Test& test,
                                     const ModalCriterion& criterion,
                                     const std::vector<Index>& spurious = {});

}  // namespace flextune::updating
