// Modes from measured frequency responses.
#pragma once

#include "model/measurements.hpp"
#include "updating/extraction/plscf.hpp"

namespace flextune::extraction {

struct ModeOptions {
  /// Keeps only so many: those that explain most of the responses.
  std::optional<int> count{};
  /// The polynomials' highest order. By default it grows with the number of modes that are found.
  std::optional<int> order{};
};

struct ExtractedModes {
  /// Lowest first, with complex shapes in any scale.
  std::vector<MeasuredMode> modes{};
  /// For each mode, the error that it removes over the noise around it: 1 at least.
  std::vector<double> significance{};
  /// How many were found, before `count` was applied.
  int found = 0;
  /// Whether the shapes are at the forces' places and not at the sensors, as with a roving hammer. They are
  /// then displacements, whatever the sensors at those places read.
  bool is_at_forces = false;
  std::vector<DiagramPole> diagram{};
  /// The responses as the modes and the residual terms give them.
  FrfTest fitted{};
};

/// Every response must be complex, and over an input. Throws InputError, naming `source`, if there are too
/// few frequencies.
ExtractedModes extract_modes(const FrfTest& test, const Source& source, const ModeOptions& options = {});

}  // namespace flextune::extraction
