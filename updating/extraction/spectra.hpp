// Frequency responses from time records.
#pragma once

#include <string>
#include <vector>

#include "model/measurements.hpp"
#include "model/model.hpp"

namespace flextune::extraction {

struct SpectraOptions {
  /// Samples in each averaged block. By default a transient is one block, and a steady signal gives about 15.
  std::optional<int> block{};
  /// By default, where the forces have energy, up to 80 % of the Nyquist frequency.
  std::optional<double> from_hz{};
  std::optional<double> to_hz{};
};

struct Spectra {
  /// For free decays these are the records' own spectra, and each record counts as an input.
  FrfTest responses{};
  int averages = 0;
  Index block = 0;
  /// Whether the blocks were overlapped under a Hann window.
  bool is_windowed = false;
  std::vector<std::string> warnings{};
};

/// H1 = Gyx Gxx^-1, which noise on the readings does not bias, and each reading's multiple coherence. Throws
/// InputError, naming `source`, if the records cannot give it.
Spectra estimate_responses(const RecordTest& records, const Source& source,
                           const SpectraOptions& options = {});

}  // namespace flextune::extraction
