#include <gmock/gmock.h>

#include "io/matrix_market.hpp"
#include "io/model_file/reader.hpp"
#include "model/mass_properties.hpp"
#include "tests/scratch_folder.hpp"

namespace flextune::io {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string sound_model = R"([parameters]
k = 100.0
[[body]]
name = "hub"
mass = 2.0
center = [0, 0, 0]
inertia = { xx = 2, yy = 3, zz = 4, xy = 0.5 }
[[mount]]
on = "hub"
at = [0, 0, 0]
stiffness = ["k", "2.5*k", 7]
[[sensor]]
name = "s"
on = "hub"
at = [0, 0, 1]
direction = "-z"
)";

std::string with_replaced(std::string text, const std::string& old, const std::string& replacement) {
  return text.replace(text.find(old), old.size(), replacement);
}

std::string message_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string fault_with(const std::string& old, const std::string& replacement) {
  return message_of([&] { parse_model(with_replaced(sound_model, old, replacement), "model.toml"); });
}

TEST(ModelFile, ReadsMultiplesOfParametersAndKeepsAStiffnessPositive) {
  const Model model = parse_model(sound_model, "model.toml", {.set = {{"k", 4}}}).model;
  EXPECT_EQ(value_at(model.mounts[0].stiffness, values_of(model.parameters)), Vector3d(4, 10, 7));
  EXPECT_EQ(model.parameters[0].min, 0);
}

TEST(ModelFile, AProductOfInertiaEntersTheTensorWithAMinus) {
  const Model model = parse_model(sound_model, "model.toml").model;
  EXPECT_EQ(mass_properties(model.bodies[0].rigid, values_of(model.parameters)).inertia(0, 1), -0.5);
}

TEST(ModelFile, EulerAnglesTurnAboutZThenXThenZ) {
  const Model model = parse_model(with_replaced(sound_model, "xx = 2, yy = 3, zz = 4, xy = 0.5",
                                                "principal = [2, 3, 4], euler_deg = [10, 20, 30]"),
                                  "model.toml")
                          .model;
  const auto turn = [](double degrees, const Vector3d& axis) {
    return Eigen::AngleAxisd(degrees * two_pi / 360, axis).matrix();
  };
  const Matrix3d axes =
      turn(30, Vector3d::UnitZ()) * turn(20, Vector3d::UnitX()) * turn(10, Vector3d::UnitZ());
  EXPECT_TRUE(mass_properties(model.bodies[0].rigid, values_of(model.parameters))
                  .inertia.isApprox(axes * Vector3d(2, 3, 4).asDiagonal() * axes.transpose(), 1e-14));
}

TEST(ModelFile, ErrorsGiveTheLineTheKeyAndTheCure) {
  EXPECT_THAT(fault_with("stiffness", "stifness"),
              AllOf(HasSubstr("model.toml:11:"), HasSubstr("'stifness'"), HasSubstr("'stiffness'")));
  EXPECT_THAT(fault_with("on = \"hub\"", "on = \"hib\""),
              AllOf(HasSubstr("model.toml:9:"), HasSubstr("'hub'")));
  EXPECT_THAT(fault_with("mass = 2.0", "mass = -2.0"),
              AllOf(HasSubstr("model.toml:5:"), HasSubstr("'mass'")));
  EXPECT_THAT(fault_with("mass = 2.0", "mass = nan"), HasSubstr("model.toml:5:"));
  EXPECT_THAT(fault_with("zz = 4", "zz = 9"), AllOf(HasSubstr("model.toml:7:"), HasSubstr("impossible")));
  EXPECT_THAT(fault_with("\"-z\"", "[0, 0, 0]"), HasSubstr("model.toml:16:"));
  EXPECT_THAT(fault_with("k = 100.0", "k = 100.0\nspare = 1"),
              AllOf(HasSubstr("model.toml:3:"), HasSubstr("nothing uses")));
  EXPECT_THAT(fault_with("center = [0, 0, 0]", "center = [0, 0"), HasSubstr("model.toml:7:"));
  EXPECT_THAT(fault_with("[parameters]", "format = 99\n[parameters]"), HasSubstr("install a newer one"));
}

TEST(ModelFile, AWindowsFileReadsTheSameAndKeepsItsLineEnds) {
  std::string text = "\xEF\xBB\xBF";
  for (const char c : sound_model) text += c == '\n' ? std::string("\r\n") : std::string(1, c);
  const ScratchFolder folder;
  const ModelFile file =
      parse_model(read_model_text(folder.write("model.toml", text)), folder / "model.toml");
  EXPECT_EQ(updated_text(file, VectorXd::Constant(1, 0.25), folder / "out"),
            with_replaced(text.substr(3), "100.0", "0.25"));
}

TEST(ModelFile, ATextWithAByteOrderMarkIsUpdatedInItsFirstLine) {
  const std::string text = "parameters = { m = 1.5 }\nmass = [{ name = 'x', mass = 'm' }]";
  const ModelFile file = parse_model("\xEF\xBB\xBF" + text, "model.toml");
  EXPECT_EQ(updated_text(file, VectorXd::Constant(1, 2.5), "."), with_replaced(text, "1.5", "2.5"));
}

TEST(MatrixMarket, ReadsSymmetricGeneralAndDenseFilesAlike) {
  const ScratchFolder folder;
  for (const char* body :
       {"coordinate real symmetric\n% note\n2 2 3\n1 1 4\n2 1 -1.5D0\n2 2 3\n",
        "coordinate real general\n2 2 4\n1 1 4\n2 1 -1.5\n1 2 -1.5\n2 2 3",
        "array real general\n2 2\n4\n-1.5\n-1.5\n3\n", "array real symmetric\r\n2 2\r\n4\r\n-1.5\r\n3\r\n"}) {
    EXPECT_EQ(
        MatrixXd(
            read_matrix_market(folder.write("a.mtx", std::string("%%MatrixMarket matrix ") + body)).sparse()),
        (MatrixXd{{4, -1.5}, {-1.5, 3}}))
        << body;
  }
}

TEST(MatrixMarket, RefusesWhatIsCutShortOutOfRangeOrNotSymmetric) {
  const ScratchFolder folder;
  const auto fault = [&](const std::string& body) {
    return message_of([&] {
      folder.write("a.mtx", "%%MatrixMarket matrix coordinate real general\n" + body);
      parse_model("matrices = [{ name = 'a', mass = { file = 'a.mtx' }, stiffness = { file = 'a.mtx' } }]",
                  folder / "model.toml");
    });
  };
  EXPECT_THAT(fault("2 2 3\n1 1 4\n"), AllOf(HasSubstr("a.mtx"), HasSubstr("3")));
  EXPECT_THAT(fault("2 2 1\n3 1 4\n"), HasSubstr("a.mtx:3:"));
  EXPECT_THAT(fault("2 2 2\n1 1 4\n1 2 4\n"), HasSubstr("symmetric"));
}

}  // namespace
}  // namespace flextune::io
