#pragma once

#include "model/algebra.hpp"

namespace flextune::multibody {

struct State {
  double time = 0;
  /// A time within the interval being integrated. It says which loads act, even at the interval's ends.
  double interval = 0;
  VectorXd q{};
  VectorXd v{};
};

/// The entries of df/dq and df/dv.
struct ForceJacobian {
  Triplets stiffness{};
  Triplets damping{};
};

/// Anything that adds to f in M v' + f(t, q, v) + G^T lambda = 0. So a load enters with a minus sign.
class Element {
 public:
  virtual ~Element() = default;

  virtual void add_force(const State& state, VectorXd& force) const = 0;
  /// Adds entries at the same places in every state.
  virtual void add_jacobian(const State& state, ForceJacobian& jacobian) const = 0;
  [[nodiscard]] virtual double stored_energy(const VectorXd& /*q*/) const { return 0; }
};

}  // namespace flextune::multibody
