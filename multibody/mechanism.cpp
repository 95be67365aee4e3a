#include "multibody/mechanism.hpp"

#include <cmath>
#include <utility>

namespace flextune::multibody {

Vector Mechanism::add_node(const Vector3d& reference, const Vector3d& velocity, bool is_point) {
  nodes_.push_back({{reference, {{size(), 1}}}, is_point});
  initial_velocity_.insert(initial_velocity_.end(), velocity.begin(), velocity.end());
  return nodes_.back().vector;
}

Vector Mechanism::add_point(const Vector3d& reference, const Twist& twist) {
  return add_node(reference, twist.linear + twist.angular.cross(reference), true);
}

Vector Mechanism::add_direction(const Vector3d& reference, const Twist& twist) {
  return add_node(reference, twist.angular.cross(reference), false);
}

Index Mechanism::add_scalar(double mass) {
  mass_entries_.push_back(triplet(size(), size(), mass));
  initial_velocity_.push_back(0);
  return size() - 1;
}

void Mechanism::add_mass(const Vector& a, const Vector& b, double mass) {
  Quadratic::dot(a, b).add_hessian(mass / 2, mass_entries_);
}

void Mechanism::finalize(const Vector3d& gravity) {
  mass_ = sparse_matrix(size(), size(), std::exchange(mass_entries_, {}));
  VectorXd field = VectorXd::Zero(size());
  for (const Node& node : nodes_) {
    if (node.is_point) node.vector.apply(gravity, field);
  }
  weight_ = mass_ * field;

  const SparseMatrix gradients = constraint_jacobian(VectorXd::Zero(size()));
  const VectorXd squared_lengths = gradients.cwiseAbs2() * VectorXd::Ones(size());
  for (Index k = 0; k < squared_lengths.size(); ++k) {
    constraints_[k] = 1 / std::sqrt(squared_lengths[k]) * constraints_[k];
  }
}

State Mechanism::initial_state() const {
  return {.q = VectorXd::Zero(size()), .v = Eigen::Map<const VectorXd>(initial_velocity_.data(), size())};
}

VectorXd Mechanism::force(const State& state) const {
  VectorXd force = -weight_;
  for (const auto& element : elements_) element->add_force(state, force);
  return force;
}

ForceJacobian Mechanism::jacobian(const State& state, const VectorXd& multipliers) const {
  ForceJacobian jacobian;
  for (const auto& element : elements_) element->add_jacobian(state, jacobian);
  for (Index k = 0; k < multipliers.size(); ++k)
    constraints_[k].add_hessian(multipliers[k], jacobian.stiffness);
  return jacobian;
}

VectorXd Mechanism::constraint_values(const VectorXd& q) const {
  VectorXd values(constraints_.size());
  for (Index k = 0; k < values.size(); ++k) values[k] = constraints_[k].at(q);
  return values;
}

SparseMatrix Mechanism::constraint_jacobian(const VectorXd& q) const {
  Triplets entries;
  for (Index k = 0; k < std::ssize(constraints_); ++k)
    add_outer({{k, 1}}, constraints_[k].gradient(q), 1, entries);
  return sparse_matrix(std::ssize(constraints_), size(), entries);
}

Invariants Mechanism::invariants(const State& state) const {
  const VectorXd momenta = mass_ * state.v;
  Invariants sums{.kinetic_energy = state.v.dot(momenta) / 2, .potential_energy = -weight_.dot(state.q)};
  for (const auto& element : elements_) sums.potential_energy += element->stored_energy(state.q);
  for (const Node& node : nodes_) {
    const Vector3d momentum = node.vector.change(momenta);
    if (node.is_point) sums.momentum += momentum;
    sums.angular_momentum += node.vector.at(state.q).cross(momentum);
  }
  return sums;
}

}  // namespace flextune::multibody
