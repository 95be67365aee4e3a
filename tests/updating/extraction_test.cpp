#include <gtest/gtest.h>

#include <random>

#include "updating/extraction/extract_modes.hpp"
#include "updating/extraction/spectra.hpp"

namespace flextune::extraction_test {

using extraction::extract_modes;

/// Modes of unit modal mass at four places. The second and third share their pole; the last is out of band.
const std::array<double, 5> natural_hz{12, 31, 31, 70, 190};
const std::array<double, 5> ratios{0.02, 0.01, 0.01, 0.015, 0.02};
const MatrixXd shapes{
    {1, 0.9, 0.1, -0.6, 1}, {0.8, -0.2, 1, 0.7, 1}, {0.5, -1, -0.4, 0.4, -1}, {0.3, 0.4, -0.8, -1, 0.5}};

FrfTest receptances(const std::vector<std::pair<Index, Index>>& pairs, double noise = 0,
                    double second_hz = 31) {
  FrfTest test{VectorXd::LinSpaced(400, 0.25, 100)};
  for (Index place = 0; place < 4; ++place) test.inputs.push_back({.force_at = place});
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test must repeat.
  std::normal_distribution<double> normal;
  for (const auto& [sensor, input] : pairs) {
    MeasuredResponse& response =
        test.responses.emplace_back(MeasuredResponse{sensor, input, {}, VectorXcd::Zero(400)});
    for (Index line = 0; line < 400; ++line) {
      const double f = test.frequencies_hz[line];
      for (Index r = 0; r < 5; ++r) {
        const double hz = r == 1 ? second_hz : natural_hz[r];
        response.values[line] +=
            shapes(sensor, r) * shapes(input, r) / Complex(hz * hz - f * f, 2 * ratios[r] * hz * f);
      }
      response.values[line] += noise * Complex{normal(random), normal(random)};
    }
  }
  return test;
}

double mac(const MeasuredMode& mode, Index r) {
  return std::norm(mode.shape.normalized().dot(shapes.col(r).normalized().cast<Complex>()));
}

TEST(Extraction, TwoReferencesSeparateARepeatedPole) {
  const auto modes =
      extract_modes(receptances({{0, 0}, {1, 0}, {2, 0}, {3, 0}, {0, 1}, {1, 1}, {2, 1}, {3, 1}}), {}).modes;
  ASSERT_EQ(modes.size(), 4);
  for (std::size_t r = 0; r < 4; ++r) {
    EXPECT_NEAR(modes[r].frequency_hz, natural_hz[r], 1e-4);
    EXPECT_NEAR(modes[r].damping_ratio.value_or(0), ratios[r], 1e-6);
  }
  EXPECT_GT(mac(modes[3], 3), 0.999999);
  EXPECT_LT(std::abs(modes[1].shape.normalized().dot(modes[2].shape.normalized())), 0.9);
}

TEST(Extraction, ARovingHammerAndAnIncompleteMatrixGiveWholeShapes) {
  using Pairs = std::vector<std::pair<Index, Index>>;
  for (const Pairs& pairs :
       {Pairs{{0, 0}, {0, 1}, {0, 2}, {0, 3}}, Pairs{{0, 0}, {1, 0}, {2, 0}, {2, 3}, {3, 3}}}) {
    const auto found = extract_modes(receptances(pairs, 0, 45), {});
    EXPECT_EQ(found.is_at_forces, pairs.size() == 4);
    ASSERT_EQ(found.modes.size(), 4);
    EXPECT_GT(mac(found.modes[0], 0), 0.999999);
    EXPECT_GT(mac(found.modes[2], 1), 0.999999);
  }
}

TEST(Extraction, NoiseNeitherAddsModesNorBiasesDamping) {
  // The noise is 5 % of the highest mode's peak; over its 4 half-power lines at 4 sensors, that is 3 % in
  // damping.
  const FrfTest test = receptances({{0, 3}, {1, 3}, {2, 3}, {3, 3}}, 3e-4, 45);
  const auto modes = extract_modes(test, {}).modes;
  ASSERT_EQ(modes.size(), 4);
  EXPECT_NEAR(modes[3].damping_ratio.value_or(0) / ratios[3], 1, 0.09);
  const auto strongest = extract_modes(test, {}, {.count = 2}).modes;
  ASSERT_EQ(strongest.size(), 2);
  EXPECT_LT(strongest[0].frequency_hz, strongest[1].frequency_hz);
  FrfTest only_noise = test;
  const FrfTest exact = receptances({{0, 3}, {1, 3}, {2, 3}, {3, 3}}, 0, 45);
  for (std::size_t k = 0; k < 4; ++k) only_noise.responses[k].values -= exact.responses[k].values;
  EXPECT_EQ(extract_modes(only_noise, {}).found, 0);
}

/// The reading is 2 a(t) - 3 b(t - step) plus noise of variance 13 / 9, and b is partly a.
RecordTest two_shakers(double independent_share) {
  std::mt19937 random(2);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test must repeat.
  std::normal_distribution<double> normal;
  constexpr Index count = 16384;
  Samples record{VectorXd::LinSpaced(count, 0, 1e-3 * (count - 1)), MatrixXd(count, 2), MatrixXd(count, 1)};
  for (Index k = 0; k < count; ++k) {
    record.inputs(k, 0) = normal(random);
    record.inputs(k, 1) = independent_share * normal(random) +
                          std::sqrt(1 - independent_share * independent_share) * record.inputs(k, 0);
    record.readings(k, 0) = 2 * record.inputs(k, 0) - 3 * record.inputs(std::max<Index>(k - 1, 0), 1) +
                            std::sqrt(13.0) / 3 * normal(random);
  }
  return {{{.force_at = 0}, {.force_at = 1}}, {0}, {record}};
}

TEST(Spectra, H1SeparatesCorrelatedInputsAndTheCoherenceIsTheShareOfSignal) {
  const FrfTest frf = extraction::estimate_responses(two_shakers(0.8), {}, {.block = 128}).responses;
  const VectorXcd delay = (Complex(0, -two_pi * 1e-3) * frf.frequencies_hz).array().exp();
  // 255 averages leave each line a scatter of 0.1, and the mean of 50 lines one of 0.02.
  EXPECT_NEAR(std::abs(frf.responses[0].values.mean() - 2.0), 0, 0.06);
  EXPECT_NEAR(std::abs(frf.responses[1].values.cwiseQuotient(delay).mean() + 3.0), 0, 0.06);
  const FrfTest independent = extraction::estimate_responses(two_shakers(1), {}, {.block = 128}).responses;
  EXPECT_NEAR(independent.responses[0].coherence.value_or(VectorXd::Zero(1)).mean(), 0.9, 0.01);
  EXPECT_THROW(extraction::estimate_responses(two_shakers(0), {}), InputError);
}

TEST(Spectra, AFreeDecayGivesItsPoleAndItsShape) {
  const VectorXd times = VectorXd::LinSpaced(2000, 0, 3.998);
  const VectorXd decay = (-1.5 * times).array().exp() * (150 * times).array().cos();
  const RecordTest test{{}, {0, 1}, {{times, MatrixXd(2000, 0), side_by_side(decay, -0.5 * decay)}}};
  const auto modes = extract_modes(extraction::estimate_responses(test, {}).responses, {}).modes;
  ASSERT_EQ(modes.size(), 1);
  EXPECT_NEAR(two_pi * modes[0].frequency_hz, std::hypot(1.5, 150), 1e-3);
  EXPECT_NEAR(modes[0].damping_ratio.value_or(0), 0.01, 1e-5);
  EXPECT_NEAR(std::abs(modes[0].shape[1] / modes[0].shape[0] + 0.5), 0, 1e-9);
}

}  // namespace flextune::extraction_test
