#pragma once

#include <memory>
#include <vector>

#include "multibody/element.hpp"
#include "multibody/kinematics.hpp"

namespace flextune::multibody {

/// The small bending of a flat part: its coordinates are the components of `deflections` along `normal`,
/// which no rigid motion changes.
struct BendingModes {
  Vector normal{};
  std::vector<Vector> deflections{};
  MatrixXd mass{};
  MatrixXd stiffness{};
  Index rigid_modes = 0;
  /// Lowest mode first. The last one holds for all higher modes.
  std::vector<double> damping_ratios{};
};

/// A viscous damper on each bending mode. It leaves rigid motion alone, and can only take energy out.
///
/// It adds nothing to the Jacobian, which it would make dense. Beside a mode's mass and stiffness, its share
/// of the Newton matrix is at most the damping ratio, so the iteration still converges fast.
std::unique_ptr<Element> modal_damping(const BendingModes& modes);

}  // namespace flextune::multibody
