// A Reissner-Mindlin shell's matrices, split into terms that hold no material or thickness.
//
// Each node has five coordinates in the panel's frame: u, v, w, and the rotations about x and y.
// Plane stress stores E / (2 (1 - nu)) (exx + eyy)^2 / 2 + E / (2 (1 + nu)) ((exx - eyy)^2 + gxy^2) / 2
// per volume. The two squares are the dilation and distortion terms, of the membrane and of bending.
#pragma once

#include <array>
#include <cstdint>

#include "model/parametric/function.hpp"
#include "model/parts.hpp"

namespace flextune::shell {

inline constexpr int node_coordinates = 5;

enum Term : std::uint8_t {
  membrane_dilation,
  membrane_distortion,
  bending_dilation,
  bending_distortion,
  transverse_shear,
  translation,
  rotation,
  term_count
};

template <class T>
using Terms = std::array<T, term_count>;

inline bool is_mass(int term) { return term >= translation; }

/// What each term is multiplied by.
inline Terms<Function> factors(const Material& material, const Function& thickness) {
  constexpr double shear_correction = 5.0 / 6;
  const Function dilation = 0.5 * Function(material.young) * pow(1 - Function(material.poisson), -1);
  const Function distortion = 0.5 * Function(material.young) * pow(1 + Function(material.poisson), -1);
  const Function second_moment = pow(thickness, 3) * (1.0 / 12);
  return {dilation * thickness,
          distortion * thickness,
          dilation * second_moment,
          distortion * second_moment,
          shear_correction * distortion * thickness,
          material.density * thickness,
          material.density * second_moment};
}

}  // namespace flextune::shell
