// Contact by penalty, with Hunt and Crossley's damping and smoothed Coulomb friction. Each pair that touches,
// a sphere and a patch or a point and a plane, acts with the contact's stiffness.
#pragma once

#include "multibody/parts/surface.hpp"

namespace flextune::multibody {

struct Sphere {
  Vector center{};
  double radius = 0;
  /// What friction at its surface turns. Without them, friction acts at the centre.
  std::optional<Axes> axes{};
};

void add_contact(const Contact& contact, const VectorXd& p, const Sphere& sphere, const Surface& surface,
                 Mechanism& mechanism);

/// Against the contact's plane.
void add_contact(const Contact& contact, const VectorXd& p, const Sphere& sphere, Mechanism& mechanism);

}  // namespace flextune::multibody
