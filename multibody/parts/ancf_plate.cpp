// A panel as a regular mesh of ANCF plate elements.
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "multibody/forces/modal_damping.hpp"
#include "multibody/parts/part.hpp"
#include "multibody/parts/plate_element.hpp"

namespace flextune::multibody {
namespace {

class AncfPlate : public Part {
 public:
  AncfPlate(const Panel& panel, const Part* holder, const VectorXd& p, Mechanism& mechanism)
      : shape_(Parallelogram::of(panel, p)),
        grid_(panel.simulation_elements.value_or(shape_.subdivide(32, 2))),
        cell_{shape_.origin, shape_.span / grid_[0], shape_.chord / grid_[1]},
        twist_(holder == nullptr ? Twist{} : holder->initial_twist()) {
    add_nodes(mechanism);
    const Material& material = panel.material;
    auto elements =
        std::make_unique<PlateElements>(cell_,
                                        PlateSection{material.young.at(p), material.poisson.at(p),
                                                     material.density.at(p), panel.thickness.at(p)},
                                        element_coordinates());
    const SparseMatrix mass = assembled(elements->mass());
    for (Index j = 0; j < mass.outerSize(); ++j) {
      for (SparseMatrix::InnerIterator entry(mass, j); entry; ++entry) {
        mechanism.add_mass(vectors_[entry.row()], vectors_[j], entry.value());
      }
    }
    if (holder != nullptr) clamp(*holder, mechanism);
    if (!panel.damping_ratios.empty()) {
      add_damping(panel, holder, p, mass, assembled(elements->bending()), mechanism);
    }
    mechanism.add_element(std::move(elements));
  }

  [[nodiscard]] Vector point(const Vector3d& at) const override { return interpolate(at, 0, 0); }

  Axes axes(const Vector3d& at, Mechanism& mechanism) const override { return surface_axes(at, mechanism); }

 private:
  /// The normal is not linear in the plate's coordinates, so it gets three of its own, without mass.
  Axes surface_axes(const Vector3d& at, Mechanism& mechanism) const {
    const double length = cell_.span.norm();
    const std::array<Vector, 3> base{interpolate(at, 1, 0), interpolate(at, 0, 1),
                                     mechanism.add_direction(length * shape_.normal(), twist_)};
    Matrix3d undeformed;
    for (int k = 0; k < 3; ++k) {
      mechanism.add_constraint(Quadratic::dot(base[2], base[k]));
      undeformed.col(k) = base[k].reference;
    }
    const Matrix3d weights = undeformed.inverse();
    Axes axes;
    for (int k = 0; k < 3; ++k) axes.axis[k] = Axes{base}.turned(weights.col(k));
    return axes;
  }

  void add_nodes(Mechanism& mechanism) {
    for (int j = 0; j <= grid_[1]; ++j) {
      for (int i = 0; i <= grid_[0]; ++i) {
        vectors_.push_back(mechanism.add_point(cell_.point({i, j}), twist_));
        for (const Vector3d& slope : {cell_.span, cell_.chord, Vector3d(0, 0, 0)}) {
          vectors_.push_back(mechanism.add_direction(slope, twist_));
        }
      }
    }
  }

  /// The place in `vectors_` of vector k of node (i, j).
  [[nodiscard]] Index vector_index(Index i, Index j, Index k) const {
    return 4 * (i + (grid_[0] + 1) * j) + k;
  }

  [[nodiscard]] PlateNodes element_vectors(int i, int j) const {
    PlateNodes nodes{};
    for (int k = 0; k < 16; ++k) nodes[k] = vector_index(i + k / 4 % 2, j + k / 8, k % 4);
    return nodes;
  }

  [[nodiscard]] std::vector<PlateNodes> element_coordinates() const {
    std::vector<PlateNodes> elements;
    for (int element = 0; element < grid_[0] * grid_[1]; ++element) {
      elements.push_back(element_vectors(element % grid_[0], element / grid_[0]));
      for (Index& node : elements.back()) node = vectors_[node].nodes.front().first;
    }
    return elements;
  }

  /// The whole plate's matrix on `vectors_`, from one element's.
  [[nodiscard]] SparseMatrix assembled(const PlateMatrix& matrix) const {
    Triplets entries;
    for (int element = 0; element < grid_[0] * grid_[1]; ++element) {
      const PlateNodes nodes = element_vectors(element % grid_[0], element / grid_[0]);
      for (int j = 0; j < 16; ++j) {
        for (int i = 0; i < 16; ++i) entries.push_back(triplet(nodes[i], nodes[j], matrix(i, j)));
      }
    }
    return sparse_matrix(std::ssize(vectors_), std::ssize(vectors_), entries);
  }

  [[nodiscard]] Vector interpolate(const Vector3d& at, int order_s, int order_c) const {
    const auto [element, local] = place_in_grid(shape_.locate(at), grid_);
    const PlateNodes nodes = element_vectors(element[0], element[1]);
    const PlateRow weights = plate_shape(local, order_s, order_c);
    Vector sum;
    for (int k = 0; k < 16; ++k) sum += weights[k] * vectors_[nodes[k]];
    return sum;
  }

  /// The edge follows the holder, and the surface leaves it in the holder's plane. The strain across the edge
  /// stays free, as it is at a real clamp.
  void clamp(const Part& holder, Mechanism& mechanism) const {
    const Axes axes = holder.axes(shape_.origin, mechanism);
    const Vector normal = axes.turned(shape_.normal());
    for (int j = 0; j <= grid_[1]; ++j) {
      const auto own = [&](int k) { return vectors_[vector_index(0, j, k)]; };
      for (const Vector& gap : {own(0) - holder.point(own(0).reference), own(2) - axes.turned(cell_.chord)}) {
        for (const Vector& axis : Axes().axis) mechanism.add_constraint(Quadratic::dot(gap, axis));
      }
      for (const int k : {1, 3}) mechanism.add_constraint(Quadratic::dot(own(k), normal));
    }
  }

  /// Damps the plate's own bending modes, measured from the holder's plane or, if it is free, from its
  /// middle.
  void add_damping(const Panel& panel, const Part* holder, const VectorXd& p, const SparseMatrix& mass,
                   const SparseMatrix& bending, Mechanism& mechanism) const {
    const Vector3d at = holder == nullptr ? shape_.point({0.5, 0.5}) : shape_.origin;
    const Vector origin = holder == nullptr ? interpolate(at, 0, 0) : holder->point(at);
    const Axes axes = holder == nullptr ? surface_axes(at, mechanism) : holder->axes(at, mechanism);
    BendingModes modes{.normal = axes.turned(shape_.normal()), .rigid_modes = holder == nullptr ? 3 : 0};
    std::vector<Index> moving;
    for (Index k = 0; k < std::ssize(vectors_); ++k) {
      if (holder != nullptr && k / 4 % (grid_[0] + 1) == 0) continue;
      moving.push_back(k);
      modes.deflections.push_back(k % 4 == 0 ? vectors_[k] - origin : vectors_[k]);
    }
    modes.mass = MatrixXd(mass)(moving, moving);
    modes.stiffness = MatrixXd(bending)(moving, moving);
    for (const Quantity& ratio : panel.damping_ratios) modes.damping_ratios.push_back(ratio.at(p));
    mechanism.add_element(modal_damping(modes));
  }

  Parallelogram shape_;
  Subdivision grid_;
  Parallelogram cell_;  // The first element.
  Twist twist_;
  std::vector<Vector> vectors_;
};

}  // namespace

std::unique_ptr<Part> add_ancf_plate(const Panel& panel, const Part* holder, const VectorXd& p,
                                     Mechanism& mechanism) {
  return std::make_unique<AncfPlate>(panel, holder, p, mechanism);
}

}  // namespace flextune::multibody
