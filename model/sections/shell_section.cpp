#include "model/sections/shell_section.hpp"

#include <cmath>
#include <vector>

#include "model/sections/beam_section.hpp"

namespace flextune {
namespace {

Function reciprocal(const Function& x) { return pow(x, -1); }

/// The engineering constants of any material, in the order of `Orthotropy`.
struct ElasticConstants {
  std::array<Function, 3> young;
  std::array<Function, 3> poisson;
  std::array<Function, 3> shear;

  explicit ElasticConstants(const Material& material) {
    const auto& given = material.orthotropy;
    for (int k = 0; k < 3; ++k) {
      young[k] = given ? given->young[k] : material.young;
      poisson[k] = given ? given->poisson[k] : material.poisson;
      shear[k] = given ? Function(given->shear[k]) : shear_modulus(material);
    }
  }
};

/// A ply in the shell's axes, between the heights `middle` -+ `thickness` / 2.
struct PlacedPly {
  FunctionMatrix<3> stiffness{};
  FunctionMatrix<2> shear_compliance{};
  Function density{};
  Function thickness{};
  Function middle{};

  /// The integral of z^power through the ply, for powers up to 2.
  [[nodiscard]] Function moment(int power) const {
    if (power == 0) return thickness;
    return power == 1 ? thickness * middle
                      : thickness * (middle * middle + thickness * thickness * (1.0 / 12));
  }
};

/// A right angle's cosine is exactly zero, so that a cross-ply gets no terms of rounding.
Function without_rounding(const Function& x) {
  return x.parameters().empty() && std::abs(x.coefficient()) < 1e-15 ? Function() : x;
}

PlacedPly place_ply(const Ply& ply, const Function& middle) {
  const ElasticConstants constants(ply.material);
  const auto& [young, poisson, shear] = constants;
  const Function ratio = ply.material.orthotropy ? young[1] * reciprocal(young[0]) : 1;
  const Function confined = reciprocal(1 - poisson[0] * poisson[0] * ratio);
  const Function q11 = young[0] * confined;
  const Function q22 = young[1] * confined;
  const Function q12 = poisson[0] * q22;

  const Function angle = ply.material.orthotropy ? Function(ply.angle_deg) * (two_pi / 360) : 0;
  const Function c = without_rounding(cos(angle));
  const Function s = without_rounding(sin(angle));
  // The strains 11, 22 and 2 12 in the ply's axes, from those in the shell's.
  const std::array<Function, 3> along{c * c, s * s, c * s};
  const std::array<Function, 3> across{s * s, c * c, -c * s};
  const std::array<Function, 3> skew{-2 * c * s, 2 * c * s, without_rounding(c * c - s * s)};

  PlacedPly placed{.density = ply.material.density, .thickness = ply.thickness, .middle = middle};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      placed.stiffness[i][j] = q11 * along[i] * along[j] + q22 * across[i] * across[j] +
                               q12 * (along[i] * across[j] + across[i] * along[j]) +
                               shear[0] * skew[i] * skew[j];
    }
  }
  const Function f13 = reciprocal(shear[1]);
  const Function f23 = reciprocal(shear[2]);
  const Function mixed = c * s * (f13 - f23);
  placed.shear_compliance = {{{c * c * f13 + s * s * f23, mixed}, {mixed, s * s * f13 + c * c * f23}}};
  return placed;
}

std::vector<PlacedPly> place_plies(const Layup& layup) {
  std::vector<PlacedPly> placed;
  for (const Ply& ply : layup.plies) {
    Function middle;
    for (const Ply& other : layup.plies) {
      if (&other != &ply) middle = middle + (&other < &ply ? 0.5 : -0.5) * Function(other.thickness);
    }
    placed.push_back(place_ply(ply, middle));
  }
  return placed;
}

/// Under a shear force Q along one axis, equilibrium with the bending stress gives the shear stress Q g(z) /
/// D, where g' = E (z0 - z) and D is the bending stiffness about the neutral height z0. The section's
/// compliance stores the same energy as those stresses. That gives 5/6 G t for one ply, and G d^2 / c for a
/// sandwich.
FunctionMatrix<2> shear_stiffness(const std::vector<PlacedPly>& plies, const ShellSection& section) {
  std::array<Function, 2> neutral;
  std::array<Function, 2> bending;
  for (int k = 0; k < 2; ++k) {
    neutral[k] = section.b[k][k] * reciprocal(section.a[k][k]);
    bending[k] = section.d[k][k] - neutral[k] * section.b[k][k];
  }
  FunctionMatrix<2> energy{};
  std::array<Function, 2> below;
  for (const PlacedPly& ply : plies) {
    // In the ply, g is a sum of the first three Legendre polynomials.
    std::array<std::array<Function, 3>, 2> g;
    for (int k = 0; k < 2; ++k) {
      const Function stiffness = ply.stiffness[k][k] * ply.thickness;
      const Function rise = stiffness * (neutral[k] - ply.middle);
      const Function bulge = stiffness * ply.thickness * (1.0 / 12);
      g[k] = {below[k] + 0.5 * rise + bulge, 0.5 * rise, -bulge};
      below[k] = below[k] + rise;
    }
    for (int i = 0; i < 2; ++i) {
      for (int j = i; j < 2; ++j) {
        const Function mean =
            g[i][0] * g[j][0] + g[i][1] * g[j][1] * (1.0 / 3) + g[i][2] * g[j][2] * (1.0 / 5);
        energy[i][j] = energy[i][j] + ply.shear_compliance[i][j] * ply.thickness * mean;
      }
    }
  }
  const Function per_determinant = reciprocal(energy[0][0] * energy[1][1] - energy[0][1] * energy[0][1]);
  const Function mixed = -energy[0][1] * bending[0] * bending[1] * per_determinant;
  return {{{energy[1][1] * bending[0] * bending[0] * per_determinant, mixed},
           {mixed, energy[0][0] * bending[1] * bending[1] * per_determinant}}};
}

}  // namespace

ShellSection shell_section(const Layup& layup) {
  const std::vector<PlacedPly> plies = place_plies(layup);
  ShellSection section;
  section.inertia[0] = layup.mass_per_area;
  const std::array<FunctionMatrix<3>*, 3> moments{&section.a, &section.b, &section.d};
  for (const PlacedPly& ply : plies) {
    section.thickness = section.thickness + ply.thickness;
    for (int power = 0; power < 3; ++power) {
      const Function moment = ply.moment(power);
      section.inertia[power] = section.inertia[power] + ply.density * moment;
      FunctionMatrix<3>& sum = *moments[power];
      for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) sum[i][j] = sum[i][j] + ply.stiffness[i][j] * moment;
      }
    }
  }
  if (layup.is_isotropic_sheet()) {
    // The general formula gives the same number, but hides that it is a multiple of the modulus.
    section.shear[0][0] = section.shear[1][1] = 5.0 / 6 * section.a[2][2];
  } else {
    section.shear = shear_stiffness(plies, section);
  }
  return section;
}

FunctionMatrix<6> solid_stiffness(const Material& material) {
  const ElasticConstants constants(material);
  const auto& [young, poisson, shear] = constants;
  // nu[i][j] is nu_ij, and nu_ji / E_j = nu_ij / E_i.
  FunctionMatrix<3> nu{};
  FunctionMatrix<6> stiffness{};
  for (int i = 0; i < 3; ++i) {
    for (int j = i + 1; j < 3; ++j) {
      nu[i][j] = poisson[i + j - 1];
      nu[j][i] = material.orthotropy ? nu[i][j] * young[j] * reciprocal(young[i]) : nu[i][j];
    }
    stiffness[3 + i][3 + i] = shear[i];
  }
  const Function per_determinant = reciprocal(1 - nu[0][1] * nu[1][0] - nu[1][2] * nu[2][1] -
                                              nu[0][2] * nu[2][0] - 2 * nu[1][0] * nu[2][1] * nu[0][2]);
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    stiffness[i][i] = young[i] * (1 - nu[j][k] * nu[k][j]) * per_determinant;
    stiffness[i][j] = stiffness[j][i] = young[i] * (nu[j][i] + nu[k][i] * nu[j][k]) * per_determinant;
  }
  return stiffness;
}

}  // namespace flextune
