// The ground, one-coordinate masses, and rigid bodies in natural coordinates: the centre and three axes,
// which six constraints keep orthonormal. No rotation is singular for them.
#include <algorithm>
#include <cmath>

#include "model/mass_properties.hpp"
#include "multibody/parts/part.hpp"

namespace flextune::multibody {
namespace {

class Ground : public Part {
 public:
  [[nodiscard]] Vector point(const Vector3d& at) const override { return {at}; }
};

/// Its coordinate counts as a displacement along x.
class ScalarMass : public Ground {
 public:
  explicit ScalarMass(Index coordinate) : coordinate_(coordinate) {}
  [[nodiscard]] Quadratic displacement(const Vector3d& /*at*/, const Vector3d& direction) const override {
    return direction.x() * Quadratic::coordinate(coordinate_);
  }

 private:
  Index coordinate_;
};

class RigidBody : public Part {
 public:
  RigidBody(const Body& body, const VectorXd& p, Mechanism& mechanism) {
    const MassProperties properties = mass_properties(body.rigid, p);
    twist_.angular = value_at(body.angular_velocity, p);
    twist_.linear = value_at(body.velocity, p) - twist_.angular.cross(properties.center);
    center_ = mechanism.add_point(properties.center, twist_);
    mechanism.add_mass(center_, center_, properties.mass);
    if (!body.free[3] && !body.free[4] && !body.free[5]) return;

    const double radius = std::sqrt(properties.inertia.trace() / properties.mass);
    for (int k = 0; k < 3; ++k) {
      axes_.axis[k] = 1 / radius * mechanism.add_direction(radius * Vector3d::Unit(k), twist_);
    }
    const MatrixXd second = second_moment(inertia_tensor(body.rigid)).at(p);
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        mechanism.add_mass(axes_.axis[i], axes_.axis[j], second(i, j));
        if (j >= i) mechanism.add_constraint(Quadratic::dot(axes_.axis[i], axes_.axis[j]));
      }
    }
    lock_rotations(body, mechanism);
  }

  [[nodiscard]] Vector point(const Vector3d& at) const override {
    return center_ + axes_.turned(at - center_.reference);
  }
  Axes axes(const Vector3d& /*at*/, Mechanism& /*mechanism*/) const override { return axes_; }
  [[nodiscard]] Twist initial_twist() const override { return twist_; }

 private:
  void lock_rotations(const Body& body, Mechanism& mechanism) const {
    const Axes fixed;
    for (int k = 0; k < 3; ++k) {
      if (body.free[3 + k]) continue;
      const int i = (k + 1) % 3;
      const int j = (k + 2) % 3;
      if (body.free[3 + i] && body.free[3 + j]) {
        mechanism.add_constraint(rotation_sine(axes_, fixed, k));
      } else {
        // The one free axis stays normal to the locked ones, which holds through any number of turns.
        mechanism.add_constraint(Quadratic::dot(axes_.axis[body.free[3 + i] ? i : j], fixed.axis[k]));
      }
    }
  }

  Twist twist_;
  Vector center_;
  Axes axes_;
};

}  // namespace

std::unique_ptr<Part> ground() { return std::make_unique<Ground>(); }

std::unique_ptr<Part> add_scalar_mass(const Mass& mass, const VectorXd& p, Mechanism& mechanism) {
  return std::make_unique<ScalarMass>(mechanism.add_scalar(mass.mass.at(p)));
}

std::unique_ptr<Part> add_rigid_body(const Body& body, const VectorXd& p, Mechanism& mechanism) {
  auto part = std::make_unique<RigidBody>(body, p, mechanism);
  for (int k = 0; k < 3; ++k) {
    if (!body.free[k])
      mechanism.add_constraint(part->displacement(value_at(body.rigid.center, p), Vector3d::Unit(k)));
  }
  return part;
}

}  // namespace flextune::multibody
