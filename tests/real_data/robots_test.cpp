#include <gtest/gtest.h>

#include "core/diagnosis/checked_tuning.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

const Assignments noise_of_the_robots = {{"motion.sigma_v", "0.05"},     {"motion.sigma_omega", "0.02"},
                                         {"sensor.sigma_range", "0.05"}, {"sensor.sigma_bearing", "0.02"},
                                         {"compass.sigma", "0.05"},      {"gps.sigma", "0.5"}};

const std::map<std::string, Assignments> faults_of_the_robots = {
    {"healthy_landmarks", {}},
    {"healthy_gps", {}},
    {"mirrored_bearing", {{"sensor.mirrored", "true"}}},
    {"sensor_yaw", {{"sensor.yaw", "180deg"}}},
    {"sensor_delay", {{"sensor.delay", "-3.1"}}},
    {"turn_scale", {{"motion.turn_scale", "1.15"}}},
    {"turn_bias", {{"motion.turn_bias", "-0.023"}}},
    {"compass_offset", {{"compass.offset", "-90deg"}}},
    {"repeated_readings", {{"filter.drop_repeats", "true"}}},
    {"gps_position", {{"gps.offset", "0.3"}, {"gps.sigma", "0.02"}}}};

TEST(FaultyRobots, TheRightParameterMakesEachConsistent) {
  for (const auto& [name, fault] : faults_of_the_robots) {
    const Summary summary = summarize(
        *test::run_source("tests/fixtures/robots/" + name + ".csv", overlay(noise_of_the_robots, fault)));
    EXPECT_NEAR(*summary.mean_nis, 2, 0.2) << name;
    EXPECT_NEAR(summary.compass_mean_nis.value_or(1), 1, 0.2) << name;  // 240 readings: ±0.09 by chance
    EXPECT_LE(summary.gps_rejected.value_or(0), 2) << name;
  }
}

class FaultyRobot : public testing::TestWithParam<std::pair<const std::string, Assignments>> {};

TEST_P(FaultyRobot, IsDiagnosedWithNoFlags) {
  const auto& [name, fault] = GetParam();
  std::vector<Finding> findings =
      find_faults(test::experiment_of("tests/fixtures/robots/" + name + ".csv")).findings;
  std::erase_if(findings, [](const Finding& finding) { return finding.cause == "noise"; });
  ASSERT_EQ(findings.size(), fault.empty() ? 0U : 1U);
  if (fault.empty()) return;
  EXPECT_EQ(findings[0].cause, name);
  Parameters planted;
  planted.apply(fault);
  Parameters found;
  found.apply(findings[0].fix);
  for (const auto& [key, sigma] : findings[0].uncertainty)
    EXPECT_NEAR(wrap(found.number(key) - planted.number(key)), 0, 3 * sigma) << key;
}

INSTANTIATE_TEST_SUITE_P(Cases, FaultyRobot, testing::ValuesIn(faults_of_the_robots),
                         [](const auto& info) { return info.param.first; });

TEST(RealRobots, PlazaHasItsRangeScaleFound) {
  REQUIRE_REAL_DATA("courses/plaza");
  const Tuning tuning = calibrate(test::experiment_of(test::real_data("courses/plaza")), {}).tuning;
  EXPECT_NEAR(tuning.after->parameters().number("sensor.range_scale"), 1.07, 0.01);
  EXPECT_LE(*summarize(*tuning.after).position_rmse, 0.4);
}

TEST(RealRobots, TuningDoesNotHarmMrclam) {
  REQUIRE_REAL_DATA("mrclam");
  const Tuning tuning = tune(test::experiment_of(test::real_data("mrclam")), {});
  EXPECT_LE(*summarize(*tuning.after).landmark_aligned_rmse,
            1.03 * *summarize(*tuning.before).landmark_aligned_rmse);
}

TEST(RealRobots, TuningDoesNotHarmVictoriaPark) {
  REQUIRE_REAL_DATA("victoria_park");
  const Tuning tuning =
      tune(test::experiment_of(test::real_data("victoria_park/trees"), {{"gps.enabled", "false"}}), {});
  EXPECT_LE(*summarize(*tuning.after).gps_aligned_rmse, 1.03 * *summarize(*tuning.before).gps_aligned_rmse);
}

}  // namespace
}  // namespace slamscope
