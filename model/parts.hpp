// The things that move. Points and directions are global, in the undeformed layout.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "model/parameter.hpp"

namespace flextune {

/// "ground" never moves, and "base" moves only under a base excitation.
inline bool is_ground(const std::string& part) { return part == "ground" || part == "base"; }

/// A mass with one coordinate.
struct Mass {
  std::string name{};
  Quantity mass{};
  Source source{};
};

/// `products` are xy, yz and zx: the integrals of x y dm and so on, so the tensor holds their negatives.
struct InertiaComponents {
  Quantity3 moments{};
  Quantity3 products{};
};

/// The principal axes are the columns of Rz(psi) Rx(theta) Rz(phi), with `euler_deg` = (phi, theta, psi).
struct PrincipalInertia {
  Quantity3 moments{};
  Quantity3 euler_deg{};
};

/// What resists rigid motion. The inertia is about the centre of mass.
struct RigidInertia {
  Quantity mass{};
  Quantity3 center{};
  std::variant<InertiaComponents, PrincipalInertia> inertia{};
};

struct Body {
  std::string name{};
  RigidInertia rigid{};
  /// Which of x, y, z (of the centre), rx, ry and rz may move.
  std::array<bool, 6> free{true, true, true, true, true, true};
  /// At time 0: of the centre, and in rad/s.
  Quantity3 velocity{};
  Quantity3 angular_velocity{};
  Source source{};
};

struct Material {
  Quantity young{};
  Quantity poisson{};
  Quantity density{};
};

/// Elements along the span and along the chord.
using Subdivision = std::array<int, 2>;

/// The parallelogram origin + s span + c chord, for s and c in [0, 1].
struct Panel {
  std::string name{};
  Material material{};
  Quantity thickness{};
  Quantity3 origin{};
  Quantity3 span{};
  Quantity3 chord{};
  /// The body, or the ground, that holds the edge s = 0. A free panel has none.
  std::optional<std::string> clamped_to{};
  /// Of the panel's own modes, lowest first. The last one holds for all higher modes.
  std::vector<Quantity> damping_ratios{};
  std::optional<Subdivision> elements{};
  std::optional<Subdivision> simulation_elements{};
  std::optional<int> modes{};
  Source source{};
};

/// A mode of an appendage with its root held, scaled to unit modal mass.
struct AppendageMode {
  Quantity frequency_hz{};
  Quantity damping_ratio{};
  /// The integrals of u dm, and of (r - root) x u dm, over the mode's displacement u.
  Quantity3 participation{};
  Quantity3 rotational_participation{};
  /// What each sensor on the appendage reads, by name.
  std::map<std::string, double> shape{};
};

/// A flexible part known only by its rigid inertia and its own modes, measured or computed.
struct Appendage {
  std::string name{};
  std::string clamped_to{};
  Quantity3 root{};
  RigidInertia rigid{};
  std::vector<AppendageMode> modes{};
  Source source{};
};

/// A slender part between two points.
struct Beam {
  std::string name{};
  Source source{};
};

/// A flexible part of any shape, from a mesh or from a saved reduction.
struct Component {
  std::string name{};
  Source source{};
};

struct ScaledMatrix {
  Quantity factor{1};
  SparseMatrix matrix{};
};

/// Another solver's model: each of M, C and K is a sum of symmetric matrices times factors.
struct Matrices {
  std::string name{};
  Index size = 0;
  std::vector<ScaledMatrix> mass{};
  std::vector<ScaledMatrix> damping{};
  std::vector<ScaledMatrix> stiffness{};
  Source source{};
};

}  // namespace flextune
