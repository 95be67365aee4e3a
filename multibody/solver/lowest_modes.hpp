#pragma once

#include <functional>

#include "multibody/solver/consistent_motion.hpp"

namespace flextune::multibody {

/// The lowest `count` solutions of K x = value M x, with x^T M x = 1, in a space of `dimension` directions.
/// `deflect` replaces a load by the deflection that it causes in that space, under K plus some multiple of M.
EigenPairs subspace_iteration(const std::function<void(VectorXd&)>& deflect, const SparseMatrix& stiffness,
                              const SparseMatrix& mass, Index count, Index dimension);

/// K = d(f + G^T lambda)/dq and C = df/dv, exact and whole.
struct Tangent {
  SparseMatrix stiffness{};
  SparseMatrix damping{};
};

Tangent tangent_of(const Mechanism& mechanism, const Motion& motion);

struct UndampedModes {
  VectorXd squared_frequencies{};
  /// Of unit modal mass. They meet the constraints, and hold the cyclic coordinates.
  MatrixXd shapes{};
  /// A squared frequency within this of zero is that of a rigid motion.
  double rounding = 0;
  /// How many modes there are in all.
  Index dimension = 0;
};

/// Of M and the symmetric part of K.
UndampedModes lowest_modes(const Mechanism& mechanism, const Motion& motion, Index count);

}  // namespace flextune::multibody
