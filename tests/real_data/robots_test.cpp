#include <gtest/gtest.h>

#include "core/analysis/summary.h"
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
  REQUIRE_REAL_DATA("../cases/robots");
  for (const auto& [name, fault] : faults_of_the_robots) {
    const Summary summary = summarize(*test::run_source(test::real_data("../cases/robots/" + name + ".csv"),
                                                        overlay(noise_of_the_robots, fault)));
    EXPECT_NEAR(*summary.mean_nis, 2, 0.2) << name;
    EXPECT_NEAR(summary.compass_mean_nis.value_or(1), 1, 0.2) << name;  // 240 readings: ±0.09 by chance
    EXPECT_LE(summary.gps_rejected.value_or(0), 2) << name;
  }
}

}  // namespace
}  // namespace slamscope
