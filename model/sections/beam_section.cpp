#include "model/sections/beam_section.hpp"

#include <cmath>
#include <numbers>

namespace flextune {
namespace {

using std::numbers::pi;

/// Saint-Venant's series, J = a b^3 (1/3 - 64 b / (pi^5 a) sum over odd n of tanh(n pi a / (2 b)) / n^5),
/// holds for any sides a and b, but needs tanh, and is slow unless a is the longer. With s = a b / (a^2 +
/// b^2), which is 1/2 for a square and falls to 0 for a strip, J / (s a^2 b^2) is smooth, and this polynomial
/// fits it to about 1e-6. It does not ask which side is longer, so a parameter may cross from one case to the
/// other.
Function rectangle_torsion(const Function& a, const Function& b) {
  const Function s = a * b * pow(a * a + b * b, -1);
  Function fit;
  for (const double coefficient :
       {0.442514839, -0.820711139, 0.652628192, -0.419952543, 0.333167244, -0.210065753, 0.333333062})
    fit = fit * s + coefficient;
  return fit * s * pow(a * b, 2);
}

SectionProperties rectangle_properties(const Function& width, const Function& height, const Function& nu) {
  const Function area = width * height;
  const Function shear_area = 10 * (1 + nu) * pow(12 + 11 * nu, -1) * area;
  return {area,
          area * height * height * (1.0 / 12),
          area * width * width * (1.0 / 12),
          rectangle_torsion(width, height),
          shear_area,
          shear_area};
}

SectionProperties ring_properties(const Function& outer, const Function& inner, const Function& nu) {
  const Function area = pi / 4 * (outer * outer - inner * inner);
  const Function second_moment = area * (outer * outer + inner * inner) * (1.0 / 16);
  // m / (1 + m^2), where m is the ratio of the diameters.
  const Function hollow = inner * outer * pow(outer * outer + inner * inner, -1);
  const Function shear_area = 6 * (1 + nu) * pow(7 + 6 * nu + (20 + 12 * nu) * hollow * hollow, -1) * area;
  return {area, second_moment, second_moment, 2 * second_moment, shear_area, shear_area};
}

}  // namespace

SectionProperties section_properties(const Section& section, const Material& material) {
  switch (section.shape) {
    case SectionShape::rectangle:
      return rectangle_properties(section.width, section.height, material.poisson);
    case SectionShape::circle:
      return ring_properties(section.diameter, 0, material.poisson);
    case SectionShape::tube:
      return ring_properties(section.diameter, section.diameter - 2 * Function(section.wall),
                             material.poisson);
    default:
      return {section.area,         section.iy,          section.iz, section.torsion_constant,
              section.shear_area_y, section.shear_area_z};
  }
}

Function shear_modulus(const Material& material) {
  if (material.orthotropy) return material.orthotropy->shear[0];
  return 0.5 * Function(material.young) * pow(1 + Function(material.poisson), -1);
}

Function mass_per_length(const Section& section, const Material& material) {
  return material.density * section_properties(section, material).area + section.mass_per_length;
}

}  // namespace flextune
