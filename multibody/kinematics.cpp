#include "multibody/kinematics.hpp"

#include <algorithm>

namespace flextune::multibody {
namespace {

/// Appends the gradient of `weights` . `vector`.
void append_gradient(const Vector& vector, const Vector3d& weights, SparseRow& row) {
  for (const auto& [first, weight] : vector.nodes) {
    for (int k = 0; k < 3; ++k) row.emplace_back(first + k, weight * weights[k]);
  }
}

/// Adds `extra` to `row`, and keeps one entry to an index.
void merge(SparseRow& row, const SparseRow& extra) {
  for (const auto& [index, value] : extra) {
    if (value == 0) continue;
    const auto found = std::ranges::find(row, index, &SparseRow::value_type::first);
    if (found == row.end()) {
      row.emplace_back(index, value);
    } else {
      found->second += value;
    }
  }
}

void scale(SparseRow& row, double factor) {
  for (auto& [index, value] : row) value *= factor;
}

}  // namespace

double dot(const SparseRow& row, const VectorXd& x) {
  double sum = 0;
  for (const auto& [index, value] : row) sum += value * x[index];
  return sum;
}

void add_scaled(const SparseRow& row, double weight, VectorXd& target) {
  for (const auto& [index, value] : row) target[index] += weight * value;
}

void add_outer(const SparseRow& a, const SparseRow& b, double weight, Triplets& target) {
  for (const auto& [row, left] : a) {
    for (const auto& [column, right] : b) target.push_back(triplet(row, column, weight * left * right));
  }
}

Vector3d Vector::change(const VectorXd& q) const {
  Vector3d sum = Vector3d::Zero();
  for (const auto& [first, weight] : nodes) sum += weight * q.segment<3>(first);
  return sum;
}

void Vector::apply(const Vector3d& force, VectorXd& target) const {
  for (const auto& [first, weight] : nodes) target.segment<3>(first) += weight * force;
}

Vector& Vector::operator+=(const Vector& other) {
  reference += other.reference;
  merge(nodes, other.nodes);
  return *this;
}

Vector operator*(double factor, Vector vector) {
  vector.reference *= factor;
  scale(vector.nodes, factor);
  return vector;
}

Vector Axes::turned(const Vector3d& undeformed) const {
  Vector sum;
  for (int k = 0; k < 3; ++k) sum += undeformed[k] * axis[k];
  return sum;
}

Quadratic Quadratic::dot(Vector a, Vector b) {
  Quadratic s;
  s.products_.emplace_back(std::move(a), std::move(b));
  return s;
}

Quadratic Quadratic::coordinate(Index index) {
  Quadratic s;
  s.linear_.emplace_back(index, 1);
  return s;
}

double Quadratic::at(const VectorXd& q) const {
  double sum = multibody::dot(linear_, q);
  for (const auto& [a, b] : products_) {
    // Written with the changes, so that a small motion keeps all its digits.
    const Vector3d b_change = b.change(q);
    sum += a.reference.dot(b_change) + a.change(q).dot(b.reference + b_change);
  }
  return sum;
}

SparseRow Quadratic::gradient(const VectorXd& q) const {
  SparseRow row = linear_;
  for (const auto& [a, b] : products_) {
    append_gradient(a, b.at(q), row);
    append_gradient(b, a.at(q), row);
  }
  return row;
}

SparseRow Quadratic::hessian_times(const VectorXd& v) const {
  SparseRow row;
  for (const auto& [a, b] : products_) {
    append_gradient(a, b.change(v), row);
    append_gradient(b, a.change(v), row);
  }
  return row;
}

void Quadratic::add_hessian(double weight, Triplets& target) const {
  for (const auto& [a, b] : products_) {
    for (const auto& [i, a_weight] : a.nodes) {
      for (const auto& [j, b_weight] : b.nodes) {
        for (int k = 0; k < 3; ++k) {
          target.push_back(triplet(i + k, j + k, weight * a_weight * b_weight));
          target.push_back(triplet(j + k, i + k, weight * a_weight * b_weight));
        }
      }
    }
  }
}

double Quadratic::rate(const VectorXd& q, const VectorXd& v) const {
  double sum = multibody::dot(linear_, v);
  for (const auto& [a, b] : products_) sum += a.at(q).dot(b.change(v)) + b.at(q).dot(a.change(v));
  return sum;
}

void Quadratic::add_gradient(const VectorXd& q, double weight, VectorXd& target) const {
  add_scaled(linear_, weight, target);
  for (const auto& [a, b] : products_) {
    a.apply(weight * b.at(q), target);
    b.apply(weight * a.at(q), target);
  }
}

Quadratic& Quadratic::operator+=(const Quadratic& other) {
  merge(linear_, other.linear_);
  products_.insert(products_.end(), other.products_.begin(), other.products_.end());
  return *this;
}

Quadratic operator*(double factor, Quadratic s) {
  scale(s.linear_, factor);
  for (auto& [a, b] : s.products_) a = factor * a;
  return s;
}

Quadratic rotation_sine(const Axes& moving, const Axes& fixed, int k) {
  const int i = (k + 1) % 3;
  const int j = (k + 2) % 3;
  return 0.5 *
         (Quadratic::dot(moving.axis[i], fixed.axis[j]) - Quadratic::dot(moving.axis[j], fixed.axis[i]));
}

Quadratic rotation_cosine(const Axes& moving, const Axes& fixed) {
  Quadratic trace;
  for (int k = 0; k < 3; ++k) trace += Quadratic::dot(moving.axis[k], fixed.axis[k]);
  return 0.5 * trace;
}

}  // namespace flextune::multibody
