// The kinds of part in a mechanism. A new kind implements Part in a file of its own.
#pragma once

#include <memory>

#include "model/parts.hpp"
#include "multibody/mechanism.hpp"

namespace flextune::multibody {

/// Points are given by where they are in the undeformed layout.
class Part {
 public:
  virtual ~Part() = default;

  [[nodiscard]] virtual Vector point(const Vector3d& at) const = 0;
  /// The axes that turn with the material at a point. A flexible part may add coordinates for them.
  virtual Axes axes(const Vector3d& /*at*/, Mechanism& /*mechanism*/) const { return {}; }
  /// A point's displacement along a direction fixed in space.
  [[nodiscard]] virtual Quadratic displacement(const Vector3d& at, const Vector3d& direction) const {
    return Quadratic::dot(point(at), {direction});
  }
  [[nodiscard]] virtual Twist initial_twist() const { return {}; }
};

std::unique_ptr<Part> ground();
std::unique_ptr<Part> add_scalar_mass(const Mass& mass, const VectorXd& p, Mechanism& mechanism);
std::unique_ptr<Part> add_rigid_body(const Body& body, const VectorXd& p, Mechanism& mechanism);
/// `holder` is the part that the panel is clamped to, or null.
std::unique_ptr<Part> add_ancf_plate(const Panel& panel, const Part* holder, const VectorXd& p,
                                     Mechanism& mechanism);

}  // namespace flextune::multibody
