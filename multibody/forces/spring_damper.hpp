#pragma once

#include <memory>

#include "multibody/element.hpp"
#include "multibody/kinematics.hpp"

namespace flextune::multibody {

/// Resists with stiffness * s + damping * ds/dt.
std::unique_ptr<Element> spring_damper(Quadratic stretch, double stiffness, double damping);

/// The same on entry k of the rotation vector from `fixed` to `moving`. It is linear in the angle up to half
/// a turn.
std::unique_ptr<Element> rotational_spring_damper(const Axes& moving, const Axes& fixed, int k,
                                                  double stiffness, double damping);

}  // namespace flextune::multibody
