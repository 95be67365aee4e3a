#include "io/tables/frf_table.hpp"
#include "tests/data_folder.hpp"

namespace flextune::tables_test {

using testing::ElementsAre;
using testing::HasSubstr;
using namespace std::string_literals;

const char* const chain = R"(
mass = [{ name = "x1", mass = 1 }, { name = "x2", mass = 1 }]
spring = [{ between = ["base", "x1"], stiffness = 9 }, { between = ["x1", "x2"], stiffness = 9 },
          { between = ["base.right", "x2"], stiffness = 9 }]
)";

std::string utf16(std::string_view ascii) {
  std::string bytes = "\xff\xfe";
  for (const char c : ascii) bytes += {c, '\0'};
  return bytes;
}

std::string refusal(std::string_view data, const std::string& keys = {}) {
  return DataFolder().fault(chain, data, keys);
}

TEST(Tables, EveryWayOfSavingGivesTheSameModes) {
  const std::string wide = utf16("freq [Hz]\tzeta\tx1\tx2\r\n1.5\t2%\t1\t-0.25\r\n12.5\t1%\t0.5\t1");
  const std::vector<std::string_view> files{
      "frequency_hz,damping_ratio,x1,x2\n1.5,0.02,1,-0.25\n12.5,0.01,0.5,1\n",
      "\357\273\277Frequency (Hz);Damping [%];X1;X2\r\n1,5;2;1;-0,25\r\n\r\n12,5;1;0,5;1\r\n",
      wide,
      "Pr\374fung 7\r# by hammer\rmode  f  damping  x2  x1\r1  1.5  0.02  -2.5D-01  1\r2 12.5 0.01 1 0.5\r",
      "\x90\x55\x93\xae\x90\x94,damping,x1,x2\nHz,%,,\n\x82\x50\x81\x44\x82\x54,2,1,-0.25\n12.5,1,0.5,1\n",
      "# f[kHz], damping, \"x1\", \"x2\"\n0.0015, 0.02, 1, \u22120.25,\n0.0125, 0.01, 0.5, 1,\n"};
  for (const std::string_view text : files) {
    SCOPED_TRACE(text);
    const io::ModelFile file = DataFolder().read(chain, text);
    const std::vector<MeasuredMode> modes = first_test<ModalTest>(file).modes;
    ASSERT_EQ(modes.size(), 2);
    EXPECT_DOUBLE_EQ(modes[0].frequency_hz, 1.5);
    EXPECT_DOUBLE_EQ(modes[1].damping_ratio.value_or(0), 0.01);
    EXPECT_EQ(modes[0].shape[modes[0].sensors[0] == 1 ? 0 : 1], -0.25);
    EXPECT_TRUE(file.warnings.empty());
  }
}

TEST(Tables, AnEmptyCellIsASensorThatMissedTheMode) {
  const io::ModelFile file = DataFolder().read(chain, "frequency_hz,x1,x2,x9\n1,,2,3\n2,1,NaN,3\n");
  EXPECT_THAT(first_test<ModalTest>(file).modes[0].sensors, ElementsAre(1));
  EXPECT_THAT(first_test<ModalTest>(file).modes[1].sensors, ElementsAre(0));
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("'x9' matches no sensor")));
}

TEST(Tables, WhatIsAmbiguousOrBrokenIsRefusedWithItsLine) {
  const std::vector<std::array<const char*, 3>> cases{
      {"f\tx1\n1,250\t1\n", "", "data:2: the comma in '1,250'"},
      {"f,x1\n1,1\n#DIV/0!,2\n", "", "data:3: '#DIV/0!'"},
      {"f,damping\n1,2.5\n", "", "per cent"},
      {"f,x1_abs,x1_phase\n1,1,0.5\n", "force_at = 'x1'", "degrees or radians"},
      {"f,x1_re\n1,1\n", "kind = 'frf'\nforce_at = 'x1'", "not enough"},
      {"f,x1_abs\n1,1\n", "", "'force_at' or 'relative_to'"},
      {"f,x1_abs\n1,1\n1,2\n", "force_at = 'x1'", "data:3: 'x1_abs' has a second value"},
      {"f,x1_abs\n1,1\n", "force_at = ['x1', 'x2']", "name it 'x1@x1'"},
      {"f,x1_abs\n1,1\n", "force_at = 'x1'\nband_hz = [5, 9]", "runs from 1 to 1 Hz"},
      {"f,x1_abs\n1,1\n", "relative_to = 'base.left'", "moves 'base.left', but nothing is attached"},
      {"t,base.left,x1\n0,0,0\n1,0,0\n2,0,0\n3,0,0\n", "", "moves 'base.left', but nothing is attached"},
      {"t,force,x1\n0,0,0\n1,0,0\n2,0,0\n3,0,0\n", "", "nothing says where 'force' acts"},
      {"t,x1\n0,0\n1,0\n2,0\n3,0\n", "force_at = 'x1'", "no column holds the force"},
      {"t,x1\n0,0\n1,0\n2,0\n4,0\n5,0\n", "", "data:5: the time steps by 2 s"},
      {"t,x1,x2\n0,0,0\n1,,0\n2,0,0\n3,0,0\n", "", "data:3: 'x1' has no value"}};
  for (const auto& [data, keys, message] : cases) EXPECT_THAT(refusal(data, keys), HasSubstr(message));
}

TEST(FrfTable, MagnitudeWithPhaseAndDecibelsAreTheSameNumber) {
  for (const char* text :
       {"f,x1_re,x1_im\n2,0,-10\n", "f,x1 (Magnitude),x1 phase [deg]\n2,10,-90\n",
        "f,x1 [dB],x1_rad\n2,20,-1.5707963267949\n", "f,x1 [dB re 1 mm/N],x1_deg\n2,80,270\n",
        "f,x1 real [mm/kN],x1 imag [mm/kN]\n2,0,-1e7\n"}) {
    const auto test = first_test<FrfTest>(DataFolder().read(chain, text, "kind = 'frf'\nforce_at = 'x2'"));
    EXPECT_NEAR(std::abs(test.responses[0].values[0] - Complex(0, -10)), 0, 1e-12) << text;
    EXPECT_EQ(test.inputs[0].force_at, 1);
  }
}

TEST(FrfTable, SeveralInputsAreSortedCutToTheBandAndWrittenBack) {
  const char* const text =
      "f,x1@x1_re,x1@x1_im,x1@x2_abs,x1@x2_coh\n3,5,6,,\n0,1,1,1,1\n2,3,4,7,0.5\n9,1,1,1,1\n";
  const auto test = first_test<FrfTest>(
      DataFolder().read(chain, text, "force_at = ['x1', 'x2']\nband_hz = [0, 5]\nunknown_gains = true"));
  EXPECT_TRUE(test.has_unknown_gains);
  EXPECT_EQ(test.inputs[test.responses[1].input].force_at, 1);
  EXPECT_EQ(io::frf_table_text(test, {"x1", "x2"}),
            "frequency_hz,x1@x1_re,x1@x1_im,x1@x2_abs,x1@x2_coh\n2,3,4,7,0.5\n3,5,6,,1\n");
}

TEST(FrfTable, ARatioOfSensorsIsDrivenByTheBaseUnlessAForceIsNamed) {
  const auto ratio =
      first_test<FrfTest>(DataFolder().read(chain, "f,x2_abs [g/g]\n1,2\n", "relative_to = 'x1'"));
  EXPECT_EQ(ratio.inputs[0].force_at, std::nullopt);
  EXPECT_EQ(ratio.responses[0].values[0], 2.0);
  EXPECT_EQ(
      first_test<FrfTest>(DataFolder().read(chain, "f,x2_abs\n1,2\n", "relative_to = 'x1'\nforce_at = 'x2'"))
          .inputs[0]
          .force_at,
      1);
}

TEST(TimeTable, AUnitOfAccelerationGivesTheSensorATwin) {
  const io::ModelFile file = DataFolder().read(
      chain, "t [ms],base [gal],x2 [g]\n0,0,0\n3,100,1\n7,0,0\n10,0,0\n", "use_sensors = ['x2']");
  const auto test = first_test<RecordTest>(file);
  EXPECT_EQ(file.model.sensors[test.sensors[0]].quantity, SensorQuantity::acceleration);
  EXPECT_EQ(file.model.sensors[test.sensors[0]].on, "x2");
  EXPECT_TRUE(file.model.tests[0].uses(test.sensors[0]));
  EXPECT_EQ(test.inputs[0].order, 2);
  EXPECT_DOUBLE_EQ(test.records[0].inputs(1, 0), 1);
  EXPECT_DOUBLE_EQ(test.records[0].readings(1, 0), 9.80665);
  EXPECT_NEAR(test.records[0].times[2] - test.records[0].times[1], 0.0034, 1e-12);
}

TEST(TimeTable, RestartsAndFilesAreRecordsAndAnAbsentForceIsZero) {
  const DataFolder folder;
  folder.write("a.csv", "t,force@x1,x2\n0,1,0\n1,0,1\n2,0,2\n3,0,3\n0,2,0\n1,0,2\n2,0,4\n3,0,6\n");
  folder.write("b.csv", "t,x2,force@x2\n4,0,5\n5,7,0\n6,8,0\n7,9,0\n");
  const auto test = first_test<RecordTest>(
      io::parse_model(chain + "test = [{ file = ['a.csv', 'b.csv'] }]"s, folder / "model.toml"));
  ASSERT_EQ(test.records.size(), 3);
  EXPECT_TRUE(test.starts_at_rest);
  EXPECT_EQ(test.inputs[1].force_at, 1);
  EXPECT_EQ(test.records[1].inputs(0, 0), 2);
  EXPECT_EQ(test.records[2].inputs(0, 0), 0);
  EXPECT_EQ(test.records[2].inputs(0, 1), 5);
  EXPECT_FALSE(first_test<RecordTest>(folder.read(chain, "t,x1\n0,3\n1,2\n2,1\n3,0\n")).starts_at_rest);
}

TEST(TimeTable, SinesKeepTheirDescribedInputs) {
  std::string text = "frequency_hz,time_s,base,table,F,x1\n";
  for (int row = 0; row < 12; ++row) text += fmt::format("{},{},1,2,3,4\n", 1 + row / 4, row);
  const auto test = first_test<HarmonicTest>(
      DataFolder().read(chain, text,
                        "band_hz = [1.5, 9]\nbase_direction = '-y'\ninputs = { F = { force_at = 'x2' }, "
                        "table = { base = 'base.right', direction = [0, 0, 2], quantity = 'velocity' } }"));
  ASSERT_EQ(test.sines.size(), 2);
  ASSERT_EQ(test.inputs.size(), 3);
  EXPECT_EQ(test.inputs[0].direction.y(), -1);
  EXPECT_EQ(test.inputs[1].base, "base.right");
  EXPECT_EQ(test.inputs[1].direction.z(), 1);
  EXPECT_EQ(test.inputs[1].order, 1);
  EXPECT_EQ(test.inputs[2].force_at, 1);
  EXPECT_EQ(test.sines[1].samples.times[0], 8);
}

}  // namespace flextune::tables_test
