// Joints, events, contact and control, on rigid bodies, against closed forms.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/multibody/rig.hpp"

namespace flextune::multibody {
namespace {

using rig::last;
using rig::with;
using std::numbers::pi;

/// A body "b" of mass 2 and inertia 0.5 at [1, 0, 0].
std::string body(const std::string& keys = "") {
  return "body = [{ name = 'b', mass = 2, center = [1, 0, 0], inertia = { xx = 0.5, yy = 0.5, zz = 0.5 }" +
         keys + " }]\n";
}

/// That body on a hinge about z at the origin, about which its inertia is 2.5.
std::string arm(const std::string& keys) {
  return body() +
         "joint = [{ name = 'hinge', type = 'revolute', between = ['ground', 'b'], at = [0, 0, 0], axis = "
         "'z'" +
         keys + " }]\n";
}

TEST(Joints, AReactionIsWhatTheJointExertsOnItsSecondPart) {
  const std::string text = body() + R"(
    simulation.gravity = [0, 0, -10]
    joint = [{ name = "j", type = "revolute", between = @, at = [0, 0, 0], axis = "z", stiffness = 1e6 }]
    load = [{ on = "b", at = [1, 0, 0], moment = [0, 0, 3] }]
    sensor = [{ name = "f", on = "j", quantity = "force", direction = "z" }, { name = "m", on = "j", quantity = "moment", direction = "y" },
              { name = "spring", on = "j", quantity = "moment", direction = "z" }])";
  EXPECT_LT((rig::rest(with(text, "['ground', 'b']")) - Vector3d(20, -20, -3)).norm(), 1e-6);
  EXPECT_LT((rig::rest(with(text, "['b', 'ground']")) + Vector3d(20, -20, -3)).norm(), 1e-6);
}

TEST(Joints, AnAccelerometerTurnsWithItsPart) {
  const SimulationSummary run =
      rig::run(arm(", motion = { table = [[0, 3]], quantity = 'acceleration' }") + R"(
    simulation = { duration = 3, tolerance = 1e-10 }
    sensor = [{ name = "outward", on = "b", at = [1, 0, 0], direction = "x", quantity = "acceleration", following = true },
              { name = "forward", on = "b", at = [1, 0, 0], direction = "y", quantity = "acceleration", following = true },
              { name = "angle", on = "hinge" }, { name = "motor", on = "hinge", quantity = "moment", direction = "z" }])");
  EXPECT_LT((last(run) - Eigen::Vector4d(-81, 3, 13.5, 7.5)).norm(), 1e-3);
  EXPECT_NEAR(run.balance.supplied.energy, 2.5 * 81 / 2, 1e-4);
}

TEST(Joints, ACardanShaftHasItsKnownRatio) {
  const VectorXd angles = last(rig::run(R"(
    simulation = { duration = 1, tolerance = 1e-9 }
    body = [{ name = "in", mass = 1, center = [-1, 0, 0], inertia = { xx = 1, yy = 1, zz = 1 } }, { name = "out", mass = 1, center = [0.8, 0.6, 0], inertia = { xx = 1, yy = 1, zz = 1 } }]
    joint = [{ type = "revolute", between = ["ground", "in"], at = [-1, 0, 0], axis = "x", motion = [[0, 0], [1, 7]] },
             { name = "bearing", type = "revolute", between = ["ground", "out"], at = [0.8, 0.6, 0], axis = [0.8, 0.6, 0] },
             { type = "universal", between = ["in", "out"], at = [0, 0, 0], axis = "z", second_axis = [-0.6, 0.8, 0] }]
    sensor = [{ name = "out", on = "bearing" }])"));
  EXPECT_NEAR(angles[0], 2 * pi + std::atan(0.8 * std::tan(7)), 1e-7);
}

// Its four skew hinges move only because their constraints are redundant, and differently so in each
// position.
TEST(Joints, BennettsLinkageSwingsFreely) {
  const std::array<Vector3d, 4> corners{{{1, 0, 0.5}, {0, 0.7, -0.5}, {-1, 0, 0.5}, {0, -0.7, -0.5}}};
  const auto list = [](const Vector3d& v) { return fmt::format("[{}, {}, {}]", v.x(), v.y(), v.z()); };
  std::string bodies;
  std::string joints;
  for (int k = 0; k < 4; ++k) {
    const Vector3d ahead = corners[(k + 1) % 4] - corners[k];
    const auto name = [](int link) { return link % 4 == 0 ? "ground" : std::to_string(link); };
    if (k > 0)
      bodies += fmt::format(
          "{{ name = '{}', mass = 1, center = {}, inertia = {{ xx = 0.1, yy = 0.1, zz = 0.1 }} }},", k,
          list(corners[k] + ahead / 2));
    joints += fmt::format(
        "{{ name = 'j{}', type = 'revolute', between = ['{}', '{}'], at = {}, axis = {}, preload = {} }},", k,
        name(k), name(k + 1), list(corners[(k + 1) % 4]),
        list(ahead.cross(corners[(k + 2) % 4] - corners[(k + 1) % 4])), k == 0 ? 5 : 0);
  }
  const SimulationSummary run = rig::run(
      "simulation = { duration = 4, tolerance = 1e-9 }\nsensor = [{ name = 'a', on = 'j0' }]\nbody = [" +
      bodies + "]\njoint = [" + joints + "]");
  EXPECT_GT(last(run)[0], 2 * pi);
  EXPECT_LT(run.balance.energy_error, 1e-5);
  EXPECT_LT(run.balance.constraint_drift, 1e-8);
}

TEST(Joints, StopsHoldAPreload) {
  const std::string text =
      arm(", stiffness = 1, preload = 10, stops = { range = [-1, 2], stiffness = 999 }") +
      "sensor = [{ name = 'a', on = 'hinge' }]";
  EXPECT_NEAR(rig::rest(text)[0], 2.008, 1e-9);
}

TEST(Events, ALatchStopsTheHingeAndKeepsAngularMomentum) {
  const SimulationSummary run = rig::run(R"(
    simulation = { duration = 2, tolerance = 1e-11 }
    body = [{ name = "a", mass = 1, center = [0, 0, 0], inertia = { xx = 2, yy = 2, zz = 3 } },
            { name = "b", mass = 1, center = [0, 0, 0], inertia = { xx = 1, yy = 1, zz = 1 }, angular_velocity = [0, 0, 4] }]
    joint = [{ name = "hinge", type = "revolute", between = ["a", "b"], at = [0, 0, 0], axis = "z", latch_at = 5 }]
    sensor = [{ name = "angle", on = "hinge" }, { name = "rate", on = "a", quantity = "angular_velocity", direction = "z" }])");
  ASSERT_EQ(run.events.size(), 1);
  EXPECT_NEAR(run.events[0].time, 1.25, 1e-7);
  EXPECT_LT((last(run) - Vector2d(5, 1)).norm(), 1e-7);
  EXPECT_NEAR(run.balance.supplied.energy, 2 - 8, 1e-6);
}

TEST(Events, AFallingBodyIsCaughtAndLetGo) {
  const SimulationSummary run = rig::run(body() + R"(
    simulation = { duration = 2, gravity = [0, 0, -10], tolerance = 1e-10 }
    joint = [{ name = "grip", type = "fixed", between = ["ground", "b"], at = [0, 0, 0], close = { sensor = "z", below = -1.25 }, release = { after = "grip", delay = 0.5 } }]
    sensor = [{ name = "z", on = "b", at = [1, 0, 0], direction = "z" }])");
  ASSERT_EQ(run.events.size(), 2);
  EXPECT_NEAR(run.events[0].time, 0.5, 1e-7);
  EXPECT_EQ(run.events[1].action, "releases");
  EXPECT_NEAR(last(run)[0], -1.25 - 5, 1e-6);
}

TEST(Events, AJointBreaksUnderItsReaction) {
  const SimulationSummary run = rig::run(body() + R"(
    simulation.duration = 1
    joint = [{ name = "bolt", type = "fixed", between = ["ground", "b"], at = [0, 0, 0], release = { sensor = "pull", above = 3 } }]
    load = [{ on = "b", at = [1, 0, 0], force = [10, 0, 0], factor = [[0, 0], [1, 1]] }]
    sensor = [{ name = "pull", on = "bolt", quantity = "force", direction = "-x" }])");
  EXPECT_NEAR(run.events.at(0).time, 0.3, 1e-6);
}

TEST(Contact, ASlidingBallEndsUpRollingAtAnyScale) {
  for (const double scale : {1e-3, 1.0, 1e3}) {
    const VectorXd speeds =
        last(rig::run(fmt::format(R"(
      simulation = {{ duration = 1, gravity = [0, 0, -{1}], tolerance = 1e-8 }}
      body = [{{ name = "b", mass = 1, center = [0, 0, {0}], inertia = {{ xx = {2}, yy = {2}, zz = {2} }}, velocity = [{0}, 0, 0] }}]
      contact = [{{ on = "b", radius = {0}, plane = {{ at = [0, 0, 0], normal = "z" }}, stiffness = 1e5, dissipation = {3}, friction = 0.3, slip_speed = {4} }}]
      sensor = [{{ name = "v", on = "b", at = [0, 0, {0}], direction = "x", quantity = "velocity" }}])",
                                  scale, 10 * scale, 0.4 * scale * scale, 10 / scale, 1e-3 * scale)));
    EXPECT_NEAR(speeds[0] / scale, 5.0 / 7, 1e-4);
  }
}

TEST(Contact, AFastBallDoesNotPassThroughACable) {
  const SimulationSummary run = rig::run(body(", velocity = [0, 0, -50]") + R"(
    simulation = { duration = 0.03, output_step = 0.03, tolerance = 1e-8 }
    cable = [{ name = "c", from = [0, 0, -1], to = [2, 0, -1], elements = 4, material = "steel", section = { diameter = 0.05 } }]
    contact = [{ on = "b", radius = 0.1, against = "c", stiffness = 1e7 }]
    sensor = [{ name = "v", on = "b", at = [1, 0, 0], direction = "z", quantity = "velocity" }])");
  EXPECT_GT(last(run)[0], 0);
  EXPECT_NEAR(run.balance.last.momentum.z(), -100, 1e-5);
  EXPECT_NEAR(run.balance.last.energy / run.balance.first.energy, 1, 5e-3);
}

TEST(Control, AWheelTurnsItsBodyWithinItsLimit) {
  const SimulationSummary run = rig::run(body() + R"(
    simulation = { duration = 20, output_step = 0.1, tolerance = 1e-8 }
    wheel = [{ name = "w", on = "b", axis = "z", inertia = 0.01, controller = "c" }]
    controller = [{ name = "c", sensor = "yaw", target = 1, proportional = 4, integral = 2, derivative = 3, limit = 0.2 }]
    sensor = [{ name = "yaw", on = "b", quantity = "rotation", direction = "z" }, { name = "speed", on = "w" }, { name = "u", on = "c" }])");
  // At first the motor gives all it can.
  EXPECT_LT((run.history.readings()[5] - Vector3d(0.05, -10.2, 0.2)).norm(), 1e-4);
  EXPECT_NEAR(last(run)[0], 1, 1e-4);
  EXPECT_LT(run.balance.last.angular_momentum.norm(), 1e-6);
}

TEST(Control, ASpinningWheelMakesItsBodyNutate) {
  const StateSpace system =
      rig::linear(body() + "wheel = [{ name = 'w', on = 'b', axis = 'z', inertia = 0.01, speed = 300 }]");
  EXPECT_NEAR(std::abs(rig::vibrations(system).at(0)), 3 / 0.5, 1e-8);
}

TEST(Control, ACallbackActsLikeTheSameGains) {
  const std::string text = arm(", controller = 'c'") + R"(
    simulation.duration = 2
    controller = [{ name = "c", feedback = [{ sensor = "angle", target = 1, proportional = @0 }, { sensor = "rate", proportional = @ }] }]
    sensor = [{ name = "angle", on = "hinge" }, { name = "rate", on = "hinge", quantity = "velocity" }])";
  Model model = rig::parse(with(text, "1"));
  model.controllers[0].callback = [](double /*time*/, const VectorXd& readings) {
    return 30 * (1 - readings[0]) - 3 * readings[1];
  };
  EXPECT_LT((last(rig::run(model)) - last(rig::run(with(text, "4")))).norm(), 1e-4);
}

TEST(Loads, AMassFollowsItsBaseWithTheKnownTransmissibility) {
  const SimulationSummary run = rig::run(R"(
    simulation = { duration = 10, output_step = 0.01 }
    mass = [{ name = "m", mass = 1 }]
    spring = [{ between = ["base", "m"], stiffness = 100, damping = 4 }]
    base_motion = [{ direction = "x", motion = { amplitude = 1e-6, frequency_hz = 2 } }])");
  const Complex spring(100, 4 * 4 * pi);
  EXPECT_NEAR(last(run)[0] / 1e-6, (spring / (spring - 16 * pi * pi)).imag(), 1e-4);
}

TEST(Loads, ASimulationMayStartFromEquilibrium) {
  const SimulationSummary run = rig::run(R"(
    simulation = { duration = 1, start = "static" }
    mass = [{ name = "m", mass = 1 }]
    spring = [{ between = ["ground", "m"], stiffness = 100 }]
    load = [{ on = "m", force = 1 }, { on = "m", force = 2, during = [-1, 0] }])");
  EXPECT_NEAR(run.history.channel(0)[0], 0.03, 1e-12);
  EXPECT_NEAR(last(run)[0], 0.01 + 0.02 * std::cos(10), 1e-6);
}

TEST(Linearization, APendulumUnderControlHasItsTransferFunctions) {
  const StateSpace system = rig::linear(arm(", damping = 0.7, controller = 'c'") + R"(
    simulation.gravity = [10, 0, 0]
    load = [{ on = "b", at = [1, 0, 0], force = [0, 3, 0], during = [0, 1] }]
    controller = [{ name = "c", sensor = "angle", proportional = 5, integral = 2 }]
    sensor = [{ name = "angle", on = "hinge" }, { name = "a", on = "b", at = [1, 0, 0], direction = "y", quantity = "acceleration" },
              { name = "f", on = "hinge", quantity = "force", direction = "y" }])");
  ASSERT_EQ(system.a.rows(), 3);
  const Complex s(0.3, 2);
  const MatrixXcd response =
      system.c * solve_complex(s * MatrixXcd::Identity(3, 3) - system.a, system.b.cast<Complex>()) + system.d;
  const Complex angle = 3.0 / (2.5 * s * s + 0.7 * s + 25.0 + 2.0 / s);
  EXPECT_LT(std::abs(response(0, 0) - angle), 1e-8);
  EXPECT_LT(std::abs(response(0, 1) - angle / 3.0), 1e-8);
  EXPECT_LT(std::abs(response(1, 0) - s * s * angle), 1e-7);
  EXPECT_LT(std::abs(response(2, 0) - (2.0 * s * s * angle - 3.0)), 1e-6);
}

TEST(Linearization, SpinSplitsAFrequencyByCoriolisForces) {
  const std::vector<Complex> poles = rig::vibrations(rig::linear(body(", dofs = ['x', 'y']") + R"(
    simulation.spin = [0, 0, 3]
    mount = [{ on = "b", at = [1, 0, 0], stiffness = [200, 200, 0] }])"));
  EXPECT_NEAR(std::abs(poles.at(0)), 10 - 3, 1e-8);
  EXPECT_NEAR(std::abs(poles.at(1)), 10 + 3, 1e-8);
}

TEST(Failures, ARunThatCannotGoOnSaysWhenAndWhereAndKeepsItsHistory) {
  // The slider is driven beyond the reach of its rod at t = 0.5.
  const Model model =
      rig::parse(arm("}, { name = 'slide', type = 'prismatic', between = ['ground', 's'], at = [1, 1, 0], "
                     "axis = 'y', motion = [[0, 0], [1, 1.4641016]] },"
                     "{ type = 'distance', between = ['b', 's'], at = [1, 0, 0], second_at = [1, 1, 0]")
                     .replace(0, 8, "body = [{ name = 's', mass = 1, center = [1, 1, 0], dofs = ['y'] },") +
                 "simulation = { duration = 1, output_step = 0.03 }");
  MultibodyModel built = rig::build(model);
  const SimulationSummary run = simulate(built, model.simulation.value_or(Simulation{}));
  EXPECT_THAT(run.failure.value_or(""), testing::ContainsRegex("t = 0.(49|5).* in '(b|hinge)'"));
  EXPECT_EQ(run.history.times().size(), 17);
}

TEST(Failures, StaticsNamesAPartThatNothingHolds) {
  const Model model = rig::parse(body() + "simulation.gravity = [0, 0, -10]");
  const MultibodyModel built = rig::build(model);
  EXPECT_THAT(
      find_equilibrium(built.mechanism(), before_start(built.mechanism()), built.size()).failure.value_or(""),
      testing::HasSubstr("'b' keeps moving"));
}

TEST(Failures, BadInputNamesTheKeyAndTheCure) {
  const std::string sensor = "sensor = [{ name = 'a', on = 'hinge', quantity = 'acceleration' }]\n";
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {arm(", motion = 1"), "rig.toml:2: 'motion' is 1 at time 0"},
           {arm(", motion = { table = [[0, 0], [1, 1]], interpolation = 'step' }"), "jumps at time 1"},
           {arm(", motion = [[0, 0], [0, 1]]"), "times must rise"},
           {arm(", release = { delay = 1 }"), "needs just one of"},
           {arm(", release = { sensor = 'a' }") + sensor, "'above' and 'below'"},
           {arm(", controller = 'c'"), "add a [[controller]]"},
           {arm(", latch = 1"), "latch_at"},
           {arm("") + sensor + "controller = [{ name = 'c', sensor = 'a' }]",
            "feed back a position or a speed"},
           {body() + "contact = [{ on = 'b', stiffness = 1 }]", "one of 'against' and 'plane'"},
           {body() + "wheel = [{ name = 'b', on = 'b', axis = 'x', inertia = 1 }]", "taken"}}) {
    EXPECT_THAT([&model = text] { rig::parse(model); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
  }
}

}  // namespace
}  // namespace flextune::multibody
