#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/metrics/monte_carlo.h"
#include "core/parameters/twins.h"
#include "core/platform/input_error.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

const Assignments every_fault = {{"sensor.offset", "0.3"},      {"sensor.offset_left", "-0.2"},
                                 {"sensor.yaw", "0.6"},         {"sensor.mirrored", "true"},
                                 {"sensor.delay", "0.73"},      {"sensor.range_scale", "0.85"},
                                 {"sensor.range_bias", "-0.2"}, {"motion.distance_scale", "1.3"},
                                 {"motion.speed_bias", "0.2"},  {"motion.turn_scale", "0.7"},
                                 {"motion.turn_bias", "0.1"},   {"motion.drift_angle", "0.2"},
                                 {"gps.offset", "0.4"},         {"gps.offset_left", "0.3"},
                                 {"gps.delay", "-0.55"},        {"compass.offset", "1"},
                                 {"truth.delay", "0.4"}};

const Assignments aided_drive = {{"sim.steps", "400"}, {"sim.report", "all"}, {"sensor.max_range", "6"},
                                 {"sim.gps", "true"},  {"gps.sigma", "0.1"},  {"sim.compass", "true"}};

/// The same values, as what the simulator really does.
Assignments planted(const Assignments& faults) {
  Assignments actual{{"sim.sensor_offset", "0"}};
  for (const table::Twin& twin : table::twins()) {
    if (faults.contains(twin.assumed)) actual[twin.actual] = faults.at(twin.assumed);
  }
  return actual;
}

TEST(RealRobot, WithEveryFaultDescribedEachRobotSensorAndFilterIsConsistent) {
  std::vector<Assignments> cases;
  for (const char* robot : {"unicycle", "holonomic", "differential", "truck"})
    cases.push_back({{"sim.robot", robot},
                     {"sim.max_turn", "0.03"},
                     {"motion.laser_ahead", "1"},
                     {"motion.wheelbase", "1"}});
  for (const char* sensor : {"bearing", "range", "tag"}) cases.push_back({{"sensor.kind", sensor}});
  for (const char* kind : {"iterated", "fej", "invariant", "ukf"}) cases.push_back({{"filter.kind", kind}});
  cases.push_back({{"motion.noise", "proportional"}});
  for (const Assignments& flags : cases) {
    SCOPED_TRACE(testing::PrintToString(flags));
    const auto run = test::run_source("slam", overlay(overlay(aided_drive, every_fault), flags));
    const Summary summary = summarize(*run);
    // First estimates are poor Jacobians for a landmark that the robot passes closely, faults or none.
    EXPECT_NEAR(*summary.mean_nis / run->reading_size, 1,
                run->parameters().is("filter.kind", "fej") ? 0.6 : 0.25);
    EXPECT_NEAR(*summary.gps_mean_nis / 2, 1, 0.5);
    EXPECT_NEAR(*summary.compass_mean_nis, 1, 0.25);
    EXPECT_LT(*summary.position_rmse, 0.15);
    EXPECT_LT(*summary.landmark_mean_error, 0.3);
  }
}

TEST(RealRobot, RawScansAreCorrectedBeforeWallsAndTrunksAreFitted) {
  const Assignments sensor = {{"sensor.offset_left", "0.1"}, {"sensor.yaw", "0.2"},
                              {"sensor.mirrored", "true"},   {"sensor.delay", "0.25"},
                              {"sensor.range_scale", "0.9"}, {"sensor.range_bias", "0.15"}};
  for (const char* scenario : {"room", "park"}) {
    SCOPED_TRACE(scenario);
    const Assignments brief = {{"sim.steps", "300"}};
    const Summary healthy = summarize(*test::run_source(scenario, brief));
    const Summary described = summarize(*test::run_source(scenario, overlay(brief, sensor)));
    EXPECT_LT(*described.position_rmse, 2 * *healthy.position_rmse + 0.02);
    EXPECT_LT(*described.landmark_mean_error, 2 * *healthy.landmark_mean_error + 0.02);
    EXPECT_GT(described.matched, healthy.matched * 3 / 4);
  }
}

TEST(RealRobot, EachFaultCanBePlantedAloneAndOnlyItsParameterMendsIt) {
  const Assignments drive = overlay(aided_drive, {{"filter.task", "localization"}, {"gps.gate", "1e9"}});
  const auto misfit = [](const Summary& s) {
    return std::max({*s.mean_nis / 2, *s.gps_mean_nis / 2, *s.compass_mean_nis, *s.mean_nees / 3});
  };
  for (const auto& [name, value] : every_fault) {
    SCOPED_TRACE(name);
    const Assignments faulty = overlay(drive, planted({{name, value}}));
    const double mended = misfit(summarize(*test::run_source("slam", overlay(faulty, {{name, value}}))));
    EXPECT_LT(mended, 1.6);
    EXPECT_GT(misfit(summarize(*test::run_source("slam", faulty))), 1.3 * mended);
  }
}

TEST(RealRobot, UnlinkingKeepsTheSimulatedLogWhateverTheFilterThenBelieves) {
  const Source source = open_source("slam", overlay(aided_drive, every_fault));
  const Experiment linked = prepare(source);
  Experiment apart = prepare(source, overlay(unlink_simulator(linked.parameters),
                                             {{"sensor.offset", "0"}, {"motion.turn_scale", "2"}}));
  apart.parameters = linked.parameters;
  EXPECT_TRUE(test::same_bits(compute_run(apart)->last, compute_run(linked)->last));
}

TEST(RealRobot, AScaleOfZeroIsRefusedWithItsCause) {
  for (const char* name :
       {"sensor.range_scale", "motion.distance_scale", "motion.turn_scale", "sim.turn_scale"}) {
    EXPECT_THAT([&] { Parameters().set(name, "0"); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr("scale of zero")));
  }
}

TEST(RealRobot, DroppingRepeatsGivesTheRunOfALoggerThatMakesNone) {
  const Assignments drive = overlay(aided_drive, {{"sim.sensor_period", "0.5"}});
  const auto dropped =
      test::run_source("slam", overlay(drive, {{"sim.repeats", "4"}, {"filter.drop_repeats", "true"}}));
  EXPECT_TRUE(test::same_bits(dropped->last, test::run_source("slam", drive)->last));
  EXPECT_THAT(dropped->notices, testing::ElementsAre(testing::HasSubstr("repeat the one before")));
}

TEST(Outliers, OneWildSightingInTwentyCostsLittle) {
  for (const char* scenario : {"multi-sighting", "localization", "tags-square"}) {
    const auto error = [&](const Assignments& flags) {
      return run_study(open_source(scenario, flags), {}, {.trials = 16})
          .statistic(metric("position_rmse"))
          ->mean;
    };
    const double clean = error({});
    EXPECT_LT(error({{"sim.outliers", "0.05"}, {"association.robust", "true"}}), 1.3 * clean) << scenario;
    EXPECT_GT(error({{"sim.outliers", "0.05"}}), 2 * clean) << scenario;
  }
}

const Assignments sure_of_the_pose = {
    {"association.robust", "true"}, {"motion.sigma_distance", "0.001"}, {"motion.sigma_turn", "0.001"}};

TEST(Outliers, ALandmarkIsPlacedAgainWhenLaterSightingsAgreeAgainstTheFirst) {
  const auto seen_at = [](double range) { return std::vector<Sighting>{{{range, 0, 0}, 7}}; };
  const auto run = compute_run(test::experiment_of(
      test::scripted_log({seen_at(2), seen_at(5), seen_at(5), seen_at(5), seen_at(9), seen_at(5.42)}),
      sure_of_the_pose));
  std::vector<Reason> reasons;
  for (const Decision& decision : run->decisions) reasons.push_back(decision.reason);
  using enum Reason;
  EXPECT_THAT(reasons,
              testing::ElementsAre(first_sighting, outlier, placed_again, known_id, outlier, downweighted));
  EXPECT_NEAR(run->last.find(7)->value.x(), 5, 0.14);
  EXPECT_EQ(summarize(*run).downweighted, 1);
}

TEST(Outliers, AKidnappedRobotIsNotLockedOutOfItsMap) {
  const auto run = test::run_source("localization", {{"association.robust", "true"},
                                                     {"sim.report", "all"},
                                                     {"sim.kidnap_step", "200"},
                                                     {"sim.kidnap_x", "1.5"},
                                                     {"sim.kidnap_y", "0"}});
  EXPECT_LT(*summarize(*run, {.begin = 700}).position_rmse, 0.3);
}

TEST(Ambiguity, ASightingBetweenTwoLandmarksIsDiscardedUnderTheMargin) {
  const auto decisions = [](const std::vector<Sighting>& seen, const char* margin) {
    Log log = test::scripted_log({seen});
    log.landmarks = {{1, {5, 0.1, 0}}, {2, {5, -0.1, 0}}};
    return compute_run(test::experiment_of(log, {{"filter.task", "localization"},
                                                 {"start.x", "0"},
                                                 {"association.ambiguity_margin", margin}}))
        ->decisions;
  };
  const Sighting midway{{5, 0, 0}};
  EXPECT_EQ(decisions({midway}, "0")[0].outcome, Outcome::matched);
  EXPECT_EQ(decisions({midway}, "2")[0].reason, Reason::ambiguous);
  EXPECT_EQ(decisions({{{5, 0.02, 0}}}, "2")[0].landmark, 1);
  // The other landmark is plainly another sighting's, which settles it.
  EXPECT_EQ(decisions({midway, {{5, -0.03, 0}}}, "2")[0].landmark, 1);
}

}  // namespace
}  // namespace slamscope
