// An ANCF mesh is a list of vectors: positions and slopes. Its mass, and its stiffness in bending, are
// constant and act on x, y and z alike. So one Craig-Bampton basis of those matrices serves all three
// directions, and a mesh reduced by it can still turn freely (Kobayashi, 2014).
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "multibody/parts/part.hpp"

namespace flextune::multibody {

inline constexpr int default_reduced_modes = 12;

struct NodalVector {
  Vector3d reference = Vector3d::Zero();
  bool is_point = false;
};

/// The mesh's vectors are `basis` times the reduced ones. The first of those are the vectors `kept`.
struct Reduction {
  std::vector<Index> kept{};
  MatrixXd basis{};
};

/// The static shape of each kept vector, and then the lowest modes with all of those held.
Reduction craig_bampton(const SparseMatrix& stiffness, const SparseMatrix& mass, std::vector<Index> kept,
                        Index modes);

/// The vectors of a mesh, in a mechanism.
class NodalMesh {
 public:
  NodalMesh() = default;
  /// Adds the coordinates and the mass.
  NodalMesh(const std::vector<NodalVector>& vectors, const SparseMatrix& mass,
            std::optional<Reduction> reduction, const Site& site);

  [[nodiscard]] const Vector& operator[](Index k) const { return vectors_[k]; }
  /// Vector k in the coordinates on which the mesh's elements work, and the first of its three.
  [[nodiscard]] Vector own(Index k) const { return {vectors_[k].reference, {{coordinate(k), 1}}}; }
  [[nodiscard]] Index coordinate(Index k) const { return (basis_ ? 0 : first_) + 3 * k; }
  /// The first coordinate of each vector that the mechanism has: the reduced ones, if it is reduced.
  [[nodiscard]] std::vector<Index> unknowns() const;
  /// Adds elements on the mesh's own coordinates, which all have the same traits.
  void add_elements(std::vector<std::unique_ptr<Element>> elements) const;
  void add_element(std::unique_ptr<Element> element) const;

 private:
  Mechanism* mechanism_ = nullptr;
  Index first_ = 0;
  std::vector<Vector> vectors_;
  std::optional<MatrixXd> basis_;
};

}  // namespace flextune::multibody
