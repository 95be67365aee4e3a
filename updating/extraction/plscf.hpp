// The polyreference least-squares complex frequency estimator, and its stabilisation diagram.
//
// Each output is fitted by H D(w) = N(w), with polynomials in w = exp(-i omega dt) that have real
// coefficients. The square denominator D is common to all outputs. With its highest coefficient fixed, the
// roots that only fit noise tend to have negative damping, and are dropped.
#pragma once

#include "updating/extraction/response_matrix.hpp"

namespace flextune::extraction {

struct DiagramPole {
  int order = 0;
  Pole pole{};
  /// Whether many other orders have it too.
  bool is_stable = false;
};

/// The damped poles in the band, for up to 40 orders, from `highest_order` down.
std::vector<DiagramPole> stabilisation_diagram(const ResponseMatrix& responses, int highest_order);

/// One pole for each column of stable ones, or two where an order has two in it.
std::vector<Pole> stable_poles(const std::vector<DiagramPole>& diagram, const ResponseMatrix& responses);

}  // namespace flextune::extraction
