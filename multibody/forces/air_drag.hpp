#pragma once

#include "multibody/parts/surface.hpp"

namespace flextune::multibody {

/// Still air resists each patch's velocity along the normal of a surface, or across a line.
void add_air_drag(const AirDrag& drag, const VectorXd& p, const Surface& surface, Mechanism& mechanism);

}  // namespace flextune::multibody
