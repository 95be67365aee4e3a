// Which of the stable poles are modes of the structure.
#pragma once

#include "updating/extraction/modal_fit.hpp"

namespace flextune::extraction {

struct Selection {
  ModalFit fit{};
  /// For each pole, the error that it removes over the noise around it. A pole that fits noise stays below 1.
  VectorXd significance{};
};

/// Refines the poles, and drops the least significant for as long as one is below 1. Poles are also tried
/// just outside the band, and where the error has a peak; not all that come back need be in the band.
Selection select_poles(const ResponseMatrix& responses, std::vector<Pole> candidates);

}  // namespace flextune::extraction
