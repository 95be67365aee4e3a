// How flexible parts are divided: into elements, and into the small flat pieces that air and contact act on.
#pragma once

#include <vector>

#include "multibody/parts/part.hpp"

namespace flextune::multibody {

/// A straight run of equal elements.
struct Strand {
  Vector3d from{};
  Vector3d to{};
  int elements = 1;

  [[nodiscard]] double element_length() const { return (to - from).norm() / elements; }
  /// The point so many elements from the start.
  [[nodiscard]] Vector3d point(double place) const { return from + place / elements * (to - from); }
};

Subdivision simulation_grid(const Panel& panel, const VectorXd& p);
std::vector<Strand> strands_of(const Beam& beam, const VectorXd& p);
std::vector<Strand> strands_of(const Net& net, const VectorXd& p);

/// The points center + a edges[0] (+ b edges[1]), for a and b from -1/2 to 1/2: a piece of line or of
/// surface.
struct Patch {
  Vector center{};
  std::vector<Vector> edges{};
};

/// A flexible part's middle surface or axis.
struct Surface {
  std::vector<Patch> patches{};
  /// The corners of the patches, each once.
  std::vector<Vector> points{};
  /// How far the material reaches from it.
  double half_thickness = 0;
};

/// Empty unless `name` is a panel, beam, cable or net of the model.
Surface surface_of(const Model& model, const std::string& name, const Part& part, const VectorXd& p);

}  // namespace flextune::multibody
