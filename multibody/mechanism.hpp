#pragma once

#include <memory>
#include <vector>

#include "multibody/element.hpp"
#include "multibody/kinematics.hpp"

namespace flextune::multibody {

/// A velocity field v(r) = linear + angular x r.
struct Twist {
  Vector3d linear = Vector3d::Zero();
  Vector3d angular = Vector3d::Zero();
};

/// What a free mechanism conserves. The angular momentum is about the origin.
struct Invariants {
  double kinetic_energy = 0;
  /// Elastic, and of gravity.
  double potential_energy = 0;
  Vector3d momentum = Vector3d::Zero();
  Vector3d angular_momentum = Vector3d::Zero();

  [[nodiscard]] double energy() const { return kinetic_energy + potential_energy; }
};

/// The equations M v' + f(t, q, v) + G(q)^T lambda = 0 and g(q) = 0, with v = q' and G = dg/dq.
///
/// Parts add their coordinates, mass, elements and constraints; `finalize` ends that; then it can be used.
class Mechanism {
 public:
  /// Three coordinates for a point, or for a direction, that starts with the motion `twist`.
  Vector add_point(const Vector3d& reference, const Twist& twist);
  Vector add_direction(const Vector3d& reference, const Twist& twist);
  /// One coordinate that has no direction in space.
  Index add_scalar(double mass);
  /// Adds mass * a' . b' / 2 to the kinetic energy.
  void add_mass(const Vector& a, const Vector& b, double mass);
  void add_element(std::unique_ptr<Element> element) { elements_.push_back(std::move(element)); }
  /// Holds `s` at zero.
  void add_constraint(Quadratic s) { constraints_.push_back(std::move(s)); }
  void finalize(const Vector3d& gravity);

  [[nodiscard]] Index size() const { return std::ssize(initial_velocity_); }
  [[nodiscard]] const SparseMatrix& mass() const { return mass_; }
  /// Each is scaled to a gradient of length 1 in the undeformed layout, so that it is a length too.
  [[nodiscard]] const std::vector<Quadratic>& constraints() const { return constraints_; }
  [[nodiscard]] State initial_state() const;

  [[nodiscard]] VectorXd force(const State& state) const;
  /// Of f + G^T lambda.
  [[nodiscard]] ForceJacobian jacobian(const State& state, const VectorXd& multipliers) const;
  [[nodiscard]] VectorXd constraint_values(const VectorXd& q) const;
  [[nodiscard]] SparseMatrix constraint_jacobian(const VectorXd& q) const;
  [[nodiscard]] Invariants invariants(const State& state) const;

 private:
  struct Node {
    Vector vector;
    bool is_point;
  };

  Vector add_node(const Vector3d& reference, const Vector3d& velocity, bool is_point);

  std::vector<Node> nodes_;
  std::vector<double> initial_velocity_;
  Triplets mass_entries_;
  SparseMatrix mass_;
  VectorXd weight_;
  std::vector<std::unique_ptr<Element>> elements_;
  std::vector<Quadratic> constraints_;
};

}  // namespace flextune::multibody
