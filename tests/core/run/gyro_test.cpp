#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/experiment/odometer.h"
#include "core/math/statistics.h"
#include "core/metrics/monte_carlo.h"
#include "core/platform/input_error.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

/// Ten readings of a second in which the wheels turn by 0.1 rad, and a gyro that reads 0.2 rad/s.
Log turning_log(int samples_a_second) {
  Log log = test::scripted_log(std::vector<std::vector<Sighting>>(10), 0, 0.1);
  const double begin = log.frames.front().time - 1;
  for (int i = 1; i <= 10 * samples_a_second; ++i)
    log.gyro.push_back({begin + static_cast<double>(i) / samples_a_second, 0.2});
  return log;
}

TEST(Gyro, TheTurnIsTheMeanOfWheelsAndGyroByTheirNoise) {
  // Four samples of σ 0.04 make a turn of σ 0.02, so the gyro has a fifth of the weight.
  const Assignments flags = {{"motion.sigma_turn", "0.01"}, {"gyro.sigma", "0.04"}, {"gyro.bias", "0.05"}};
  const auto run = compute_run(test::experiment_of(turning_log(4), flags));
  EXPECT_NEAR(run->last.pose.z(), 10 * (0.8 * 0.1 + 0.2 * 0.15), 1e-12);
  EXPECT_NEAR(run->last.covariance(2, 2), 10 * 0.8 * 1e-4, 1e-12);
  EXPECT_NEAR(run->gyro.front().nis(), 0.05 * 0.05 / 5e-4, 1e-9);
  EXPECT_NEAR(run->frames.back().odometry.z(), 1, 1e-12);
  EXPECT_NEAR(compute_run(test::experiment_of(turning_log(4), overlay(flags, {{"gyro.enabled", "false"}})))
                  ->last.pose.z(),
              1, 1e-12);
}

TEST(Gyro, TheWheelsGoAloneThroughAGapAndANoticeSaysSo) {
  Log log = turning_log(10);
  log.gyro.erase(log.gyro.begin() + 30, log.gyro.begin() + 70);
  const auto run = compute_run(test::experiment_of(log, {{"gyro.sigma", "0"}}));
  EXPECT_NEAR(run->last.pose.z(), 6 * 0.2 + 4 * 0.1, 1e-9);
  EXPECT_THAT(run->notices, testing::Contains(testing::HasSubstr("4 of 10")));
}

TEST(Learning, TheMotionsJacobianByTheCalibrationMatchesCentralDifferences) {
  for (int kind = 0; kind <= static_cast<int>(ControlKind::ackermann); ++kind) {
    Log log = turning_log(2);
    log.control_kind = static_cast<ControlKind>(kind);
    for (Frame& frame : log.frames) frame.control->value = {0.3, 0.2, 0.1};
    Parameters parameters;
    parameters.apply(
        {{"motion.distance_scale", "1.1"}, {"motion.speed_bias", "0.02"}, {"motion.turn_scale", "0.9"}});
    const auto wheels = make_motion_model(log.control_kind, parameters);
    const Odometer odometer(log, parameters, true, {true, true, true});
    OdometerStep step;
    const auto move = [&](const Vector3& calibration) {
      const Control control = odometer.recalibrated(*log.frames[5].control, calibration);
      Motion motion = wheels->move({1, 2, 0.5}, control);
      step = odometer.fuse(motion, 0.5, control, 5, calibration);
      return motion.pose;
    };
    Vector3 calibration(0, 1.05, 0.97);
    move(calibration);
    calibration[0] = step.gyro->innovation;  // where the two agree, a change of their weights moves nothing
    Matrix3 expected;
    for (int j = 0; j < 3; ++j)
      expected.col(j) =
          (move(calibration + 1e-6 * Vector3::Unit(j)) - move(calibration - 1e-6 * Vector3::Unit(j))) / 2e-6;
    move(calibration);
    EXPECT_LT((step.by_calibration - expected).norm(), 1e-7) << "control kind " << kind;
  }
}

/// The root mean square and the mean, over trials, of each learned value's error in its own sigmas.
void expect_honest_learning(const std::string& scenario, const Assignments& flags, int trials) {
  const Source source = open_source(scenario, flags);
  const Parameters truth = actual_parameters(resolve(source));
  std::map<std::string, Moments> errors;
  for (const Trial& trial : run_study(source, {}, {.trials = trials}).trials) {
    for (const LearnedEstimate& learned : trial.summary.learned)
      errors[learned.parameter].add((learned.value - truth.number(learned.parameter)) / learned.sigma);
  }
  ASSERT_FALSE(errors.empty());
  for (const auto& [name, error] : errors) {
    EXPECT_NEAR(*error.rms(), 1, 0.45) << name;
    EXPECT_NEAR(*error.mean(), 0, 1) << name;  // a truck's turn is a product of two noisy readings
  }
}

TEST(Learning, EachKindOfRobotLearnsItsCalibrationWithinItsSigmas) {
  for (const char* robot : {"unicycle", "holonomic", "differential", "truck"}) {
    SCOPED_TRACE(robot);
    expect_honest_learning("fusion",
                           {{"sim.robot", robot},
                            {"sim.steps", "500"},
                            {"sim.hide_ids", "false"},
                            {"motion.k_right", "1e-4"},
                            {"motion.k_left", "1e-4"}},
                           24);
  }
}

TEST(Learning, NoisyOdometryDoesNotBiasTheScales) {
  // With the Jacobian taken at the reading itself, the distance scale would be 4% too large, which is 6σ.
  expect_honest_learning("localization",
                         {{"filter.learn", "motion.distance_scale,motion.turn_scale"},
                          {"sim.report", "all"},
                          {"sensor.sigma_range", "0.02"},
                          {"sim.distance_scale", "0.95"}},
                         24);
}

TEST(Learning, WhatCannotBeLearnedIsRefused) {
  const auto learning = [](const char* list) {
    return [list] { (void)test::run_source("slam", {{"filter.learn", list}}); };
  };
  EXPECT_THAT(learning("sensor.yaw"),
              testing::ThrowsMessage<InputError>(testing::HasSubstr("motion.turn_scale")));
  EXPECT_THAT(learning("gyro.bias"), testing::ThrowsMessage<InputError>(testing::HasSubstr("no gyro")));
}

}  // namespace
}  // namespace slamscope
