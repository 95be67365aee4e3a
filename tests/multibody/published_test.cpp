// Problems with published or closed-form answers.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/multibody/rig.hpp"

namespace flextune::multibody {
namespace {

using rig::triad;
using rig::with;
using std::numbers::pi;

std::string cantilever(const std::string& kind, const std::string& keys, const std::string& load) {
  return kind +
         " = [{ name = 'p', from = [0, 0, 0], to = [2, 0, 0], material = 'steel', clamped_to = 'ground', " +
         keys + " }]\nload = [{ on = 'p', at = [2, 0, 0], " + load + " }]" + triad("p", "[2, 0, 0]");
}

// Gerstmayr's converged figures, from the examples of Exudyn 1.11.
TEST(Published, ThinCantileverUnderALargeTipForce) {
  const VectorXd tip = rig::rest(cantilever("cable", "elements = 32, section = { width = 0.1, height = 0.1 }",
                                            "force = [0, -1293750, 0]"));
  EXPECT_NEAR(tip[0], -0.508537304326, 1e-6);
  EXPECT_NEAR(tip[1], -1.207239854550, 1e-6);
}

// Nachbagauer, Pechstein, Irschik and Gerstmayr (2011). Shear is a twentieth of the deflection.
TEST(Published, ThickCantileverShearsWithoutLocking) {
  const std::string text =
      cantilever("beam", "elements = 16, section = { width = 0.5, height = 0.1 }", "force = [0, @, 0]");
  EXPECT_NEAR(rig::rest(with(text, "62500"))[1], 8.09900305e-4, 1e-8);
  const VectorXd tip = rig::rest(with(text, "6.25e7"));
  EXPECT_NEAR(tip[0], -0.15097103, 2e-5);
  EXPECT_NEAR(tip[1], 0.71056837, 1e-4);
}

// The ANSYS figures in Nachbagauer, Gruber and Gerstmayr (2013). The sideways motion is all due to twist.
TEST(Published, CantileverUnderBendingAndTorsion) {
  const VectorXd tip = rig::rest(cantilever("beam",
                                            "elements = 16, section = { area = 0.08, iy = 1.0666667e-3, iz = "
                                            "2.6666667e-4, torsion_constant = 7.690667e-4 }",
                                            "moment = [0.5e6, 2e6, 0]"));
  // Those figures leave out that twist shortens the beam, by L (rate of twist)^2 (Iy + Iz) / (2 A).
  const Vector3d published(-1.0939e-4 - 1.111e-6, -1.8646e-4, -1.8117e-2);
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(tip[k] / published[k], 1, 2e-3);
}

// Sze, Liu and Lo (2004).
TEST(Published, CantileverPlateUnderEndShear) {
  const std::string text = R"(
    panel = [{ name = "p", material = "unit", thickness = 0.1, origin = [0, 0, 0], span = [10, 0, 0], chord = [0, 1, 0], clamped_to = "ground", simulation_elements = [16, 1] }]
    load = [{ on = "p", along = [[10, 0, 0], [10, 1, 0]], force = [0, 0, @] }])" +
                           triad("p", "[10, 0.5, 0]");
  for (const auto& [force, shortening, deflection] :
       {std::array{0.8, 0.381, 2.493}, {2.0, 1.604, 4.933}, {4.0, 3.286, 6.698}}) {
    const VectorXd tip = rig::rest(with(text, fmt::format("{}", force / 1.2e6)));
    EXPECT_NEAR(-tip[0] / shortening, 1, 5e-3);
    EXPECT_NEAR(tip[2] / deflection, 1, 5e-3);
  }
}

// An end moment bends each into an arc of radius EI / M, and at last into a circle.
TEST(Published, RollUp) {
  const std::string line =
      " = [{ name = 'p', from = [0, 0, 0], to = [12, 0, 0], material = 'unit', clamped_to = 'ground', "
      "elements = 16, "
      "section = { width = 0.1, height = 0.1 } }]\nload = [{ on = 'p', at = [12, 0, 0], moment = [0, 0, @] "
      "}]";
  const std::string strip =
      "panel = [{ name = 'p', origin = [0, 0, 0], span = [12, 0, 0], chord = [0, 0, 0.1], material = 'unit', "
      "thickness = 0.1, clamped_to = 'ground', simulation_elements = [32, 1] }]\n"
      "load = [{ on = 'p', along = [[12, 0, 0], [12, 0, 0.1]], moment = [0, 0, @] }]";
  for (const std::string& text : {"cable" + line, "beam" + line, strip}) {
    for (const double angle : {0.8 * pi, 2 * pi}) {
      const VectorXd tip =
          rig::rest(with(text, fmt::format("{}", angle * 1e-4 / 12 / 12)) + triad("p", "[12, 0, 0]"));
      EXPECT_NEAR(1 + tip[0] / 12, std::sin(angle) / angle, 2e-3) << text;
      EXPECT_NEAR(tip[1] / 12, (1 - std::cos(angle)) / angle, 2e-3) << text;
    }
  }
}

// Bathe and Bolourchi (1979) give (-23.5, -13.4, 53.4). The figures here are from shooting on the rod's
// equations.
TEST(Published, FortyFiveDegreeBend) {
  const auto point = [](int k) {
    return fmt::format("[{}, {}, 0]", 100 * std::sin(k * pi / 64), 100 - 100 * std::cos(k * pi / 64));
  };
  std::string through;
  for (int k = 1; k < 16; ++k) through += point(k) + ",";
  const VectorXd tip = rig::rest(
      with("beam = [{ name = 'p', from = [0, 0, 0], to = @, through = [" + through +
               "], elements = 16, material = 'unit', clamped_to = 'ground', "
               "section = { area = 1, iy = 0.0833333, iz = 0.0833333, torsion_constant = 0.1666667 } }]\n"
               "load = [{ on = 'p', at = @, force = [0, 0, 6e-5] }]" +
               triad("p", "@"),
           point(16)));
  EXPECT_LT((tip - Vector3d(-23.5606, -13.6046, 53.4755)).norm(), 0.06);
}

// Kane's arm, as Simo and Vu-Quoc give it. The peak lag is from a linear Ritz model, and the stretch is
// exact.
TEST(Published, SpinUpOfAFlexibleArm) {
  const SimulationSummary run = rig::run(R"(
    simulation = { duration = 20, output_step = 0.02, tolerance = 1e-7 }
    body = [{ name = "hub", mass = 1, center = [0, 0, 0], inertia = { xx = 1, yy = 1, zz = 1 } }]
    joint = [{ name = "motor", type = "revolute", between = ["ground", "hub"], at = [0, 0, 0], axis = "z", motion = { table = [[0, 0], [15, 6]], interpolation = "smooth", quantity = "velocity" } }]
    beam = [{ name = "arm", from = [0, 0, 0], to = [10, 0, 0], clamped_to = "hub", elements = 4, material = "arm", section = { area = 1, iy = 5e-4, iz = 5e-4, torsion_constant = 1.4e-3 } }]
    [[material]]
    name = "arm"
    young = 2.8e7
    poisson = 0.4
    density = 1.2
    [[sensor]]
    name = "angle"
    on = "motor")" + triad("arm", "[10, 0, 0]"));
  double lag = 0;
  double lag_time = 0;
  double stretch = 0;
  for (std::size_t k = 0; k < run.history.times().size(); ++k) {
    const VectorXd& row = run.history.readings()[k];
    const Complex tip = Complex(10 + row[1], row[2]) * std::polar(1.0, -row[0]);
    if (tip.imag() < lag) std::tie(lag, lag_time) = std::pair(tip.imag(), run.history.times()[k]);
    if (k > 750) stretch += (std::abs(tip) - 10) / 250;
  }
  EXPECT_NEAR(rig::last(run)[0], 75, 1e-5);
  EXPECT_NEAR(lag / -0.574, 1, 0.02);
  EXPECT_NEAR(lag_time, 6.76, 0.1);
  EXPECT_NEAR(stretch / 5.14317e-4, 1, 0.01);
}

// From the Test Set for IVP Solvers. Its ten spatial hinges hold nine things twice.
TEST(Published, AndrewsSqueezer) {
  const double beta = -0.06171389001427645;
  const double gamma = 0.45527981916307038;
  const Complex o = 0;
  const Complex a(-0.06934, -0.00227);
  const Complex b(-0.03635, 0.03273);
  const Complex f = std::polar(0.007, beta);
  const Complex e = -std::polar(0.021, beta);
  const Complex g = a + std::polar(0.04, 0.48736497954384255);
  const Complex h = a + std::polar(0.04, 1.23054744454982119 - pi / 2);
  const Complex d = b + Complex(0.018, 0.02) * std::polar(1.0, gamma - pi / 2);
  const auto point = [](Complex at) { return fmt::format("[{}, {}, 0]", at.real(), at.imag()); };
  std::string text = "simulation = { duration = 0.03, tolerance = 1e-11 }\nbody = [";
  const auto link = [&](int name, Complex from, Complex to, double mass, double inertia, double center) {
    text += fmt::format(
        "{{ name = '{0}', mass = {1}, center = {2}, inertia = {{ xx = {3}, yy = {3}, zz = {3} }} }},", name,
        mass, point(from + center * (to - from) / std::abs(to - from)), inertia);
  };
  link(1, o, f, 0.04325, 2.194e-6, 0.00092);
  link(2, f, e, 0.00365, 4.410e-7, 0.0115);
  link(3, b, e, 0.02373, 5.255e-6, std::hypot(0.01874, 0.01043));
  link(4, g, e, 0.00706, 5.667e-7, 0.00579);
  link(5, a, g, 0.07050, 1.169e-5, std::hypot(0.02308, 0.00916));
  link(6, h, e, 0.00706, 5.667e-7, 0.00579);
  link(7, a, h, 0.05498, 1.912e-5, std::hypot(0.01228, 0.00449));
  text += "]\njoint = [";
  for (const auto& [first, second, at] : {std::tuple{"ground", "1", o},
                                          {"1", "2", f},
                                          {"ground", "3", b},
                                          {"2", "3", e},
                                          {"2", "4", e},
                                          {"2", "6", e},
                                          {"5", "4", g},
                                          {"7", "6", h},
                                          {"ground", "5", a},
                                          {"ground", "7", a}}) {
    text += fmt::format(
        "{{ name = '{0}-{1}', type = 'revolute', between = ['{0}', '{1}'], at = {2}, axis = 'z' }},", first,
        second, point(at));
  }
  text += fmt::format(
      "{{ type = 'distance', between = ['ground', '3'], at = [0.014, 0.072, 0], second_at = {}, stiffness = "
      "4530, preload = {} }}]",
      point(d), 4530 * (0.07785 - std::abs(d - Complex(0.014, 0.072))));
  const VectorXd end = rig::last(rig::run(text + R"(
    load = [{ on = "1", at = [0, 0, 0], moment = [0, 0, 0.033] }]
    sensor = [{ name = "beta", on = "ground-1" }, { name = "gamma", on = "ground-3" }, { name = "rate", on = "ground-1", quantity = "velocity" }])"));
  EXPECT_NEAR(beta + end[0], 15.81077119629904, 1e-5);
  EXPECT_NEAR(gamma + end[1], 0.04082224013073101, 1e-6);
  EXPECT_NEAR(end[2], 1139.920302151208, 1e-2);
}

// Basilisk's hub with two sprung panels, against the linearised closed forms.
TEST(Published, HubWithHingedPanels) {
  const std::string text = R"(
    body = [{ name = "hub", mass = 750, center = [0, 0, 0], inertia = { xx = 900, yy = 800, zz = 600 } },
            { name = "east", mass = 100, center = [2, 1, 0], inertia = { xx = 100, yy = 50, zz = 50 } },
            { name = "west", mass = 100, center = [-2, 1, 0], inertia = { xx = 100, yy = 50, zz = 50 } }]
    joint = [{ name = "hinge", type = "revolute", between = ["hub", "east"], at = [0.5, 1, 0], axis = "z", stiffness = 5000, damping = 75 },
             { type = "revolute", between = ["hub", "west"], at = [-0.5, 1, 0], axis = "z", stiffness = 5000, damping = 75 }]
    load = [{ on = "hub", at = [0, 0, 0], force = [0, 1, 0], following = true, during = [0, 100] }]
    sensor = [{ name = "flap", on = "hinge" }]
    simulation = { duration = 60, tolerance = 1e-10 })";
  const Complex flapping = rig::vibrations(rig::linear(text)).at(0);
  EXPECT_NEAR(std::abs(flapping), 4.68672, 1e-5);
  EXPECT_NEAR(rig::damping_ratio(flapping), 0.03515, 1e-5);
  const SimulationSummary run = rig::run(text);
  EXPECT_NEAR(rig::last(run)[0], -3.15789e-5, 5e-9);
  EXPECT_NEAR(run.balance.last.momentum.y(), 60, 1e-6);
}

// The flapping frequencies that Epps and Chandra measured, as GXBeam.jl quotes them, and with its allowance.
TEST(Published, RotatingBeamWithASweptTip) {
  for (const auto& [sweep, rpm, first, second, third] : {std::array{0.0, 0.0, 1.4, 10.3, 27.7},
                                                         {0, 500, 10.2, 25.2, 47.0},
                                                         {0, 750, 14.8, 36.1, 62.9},
                                                         {15, 0, 1.8, 10.2, 27.2},
                                                         {15, 500, 10.1, 25.2, 44.4},
                                                         {15, 750, 14.4, 34.8, 55.9},
                                                         {30, 0, 1.7, 10.4, 26.6},
                                                         {30, 500, 10.2, 23.7, 39.3},
                                                         {30, 750, 14.9, 30.7, 48.6},
                                                         {45, 0, 1.6, 10.4, 24.8},
                                                         {45, 500, 10.2, 21.6, 35.1},
                                                         {45, 750, 14.7, 26.1, 44.8}}) {
    const std::string tip =
        fmt::format("[{}, {}, 0]", 34 + 6 * std::cos(sweep * pi / 180), -6 * std::sin(sweep * pi / 180));
    const StateSpace system =
        rig::linear(with(fmt::format("simulation.spin = [0, 0, {}]", rpm * pi / 30) + R"(
      beam = [{ name = "p", from = [2.5, 0, 0], through = [[34, 0, 0]], to = @, elements = 12, clamped_to = "ground", material = "alloy", section = { width = 1, height = 0.063 } }]
      [[material]]
      name = "alloy"
      young = 1.06e7
      poisson = 0.325
      density = 2.51e-4)" + triad("p", "@"),
                         tip),
                    8);
    // Flapping does not couple with the motion in the plane, so its modes are those that move the tip along
    // z.
    std::vector<double> flapping;
    for (Index k = 0; k < system.modes; ++k) {
      if (std::abs(system.c(2, k)) > std::abs(system.c(1, k)))
        flapping.push_back(std::sqrt(-system.a(system.modes + k, k)) / two_pi);
    }
    for (const auto& [k, measured] : {std::pair{0, first}, {1, second}, {2, third}}) {
      EXPECT_NEAR(flapping.at(k), measured, std::max(1.0, 0.1 * measured))
          << sweep << " degrees, " << rpm << " rpm";
    }
  }
}

}  // namespace
}  // namespace flextune::multibody
