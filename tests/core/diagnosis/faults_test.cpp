#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnosis/checked_tuning.h"
#include "core/experiment/start/default_start.h"
#include "core/parameters/text.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"
#include "tests/support/random_robot.h"

namespace slamscope {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Experiment drive_with(const Assignments& flags) {
  return test::experiment_of("localization", overlay({{"sim.steps", "500"},
                                                      {"sim.report", "all"},
                                                      {"sensor.max_range", "8"},
                                                      {"sim.link_robot", "false"}},
                                                     flags));
}

Experiment with_edited_log(Experiment experiment, const std::function<void(Log&)>& edit) {
  Log log = *experiment.log;
  edit(log);
  experiment.log = std::make_shared<Log>(std::move(log));
  return experiment;
}

std::vector<std::string> causes_in(const FaultReport& report) {
  std::vector<std::string> causes;
  for (const Finding& finding : report.findings) {
    if (finding.cause != "noise") causes.push_back(finding.cause);
  }
  return causes;
}

double fitted_value(const Finding& finding, const std::string& name) {
  return *parse_number(finding.fix.at(name));
}

TEST(Faults, AHealthyRobotHasNoneAndItsMapIsUsed) {
  const FaultReport report = find_faults(drive_with({}));
  EXPECT_THAT(causes_in(report), IsEmpty());
  EXPECT_THAT(report.limits, testing::Not(testing::Contains(HasSubstr("map was not used"))));
}

TEST(Faults, SteadyCirclesAndNearTagsAreNotBlamedForSure) {
  for (const char* scenario : {"clutter", "inconsistency", "tags-octagon"}) {
    for (const Finding& finding : find_faults(test::experiment_of(scenario, {{"sim.steps", "700"}})).findings)
      EXPECT_FALSE(finding.sure) << scenario << ": " << finding.text;
  }
}

TEST(Faults, ErrorsThatLastAreNamedAndWidenTheSigmas) {
  const Experiment drifting = with_edited_log(drive_with({}), [](Log& log) {
    for (Frame& frame : log.frames) {
      for (Sighting& sighting : frame.sightings)
        sighting.value.x() += 0.3 * std::sin(frame.time / 1.5 + 2.4 * sighting.id);
    }
  });
  const FaultReport report = find_faults(drifting);
  ASSERT_THAT(causes_in(report), testing::Contains("correlated_errors"));
  EXPECT_GT(*parse_number(report.fixes().at("sensor.sigma_range")), 0.3);
}

TEST(Faults, LandmarksMappedTwiceAreNamed) {
  const Experiment renaming = with_edited_log(test::experiment_of("multi-sighting", {}), [](Log& log) {
    log.landmarks.clear();
    for (std::size_t i = log.frames.size() / 2; i < log.frames.size(); ++i) {
      for (Sighting& sighting : log.frames[i].sightings) sighting.id += 100;
    }
  });
  EXPECT_THAT(causes_in(find_faults(renaming)), testing::Contains("duplicate_landmarks"));
}

TEST(Faults, AFineOneComesWithItsValueItsUncertaintyAndItsEvidence) {
  const FaultReport report = find_faults(drive_with({{"sim.range_scale", "1.08"}}));
  ASSERT_THAT(causes_in(report), ElementsAre("range_scale"));
  const Finding& finding = report.findings[0];
  const double sigma = finding.uncertainty.at("sensor.range_scale");
  EXPECT_LT(sigma, 0.01);
  EXPECT_NEAR(fitted_value(finding, "sensor.range_scale"), 1.08, 3 * sigma);
  EXPECT_TRUE(finding.sure);
  EXPECT_GT(finding.evidence.before.size(), 100U);
  EXPECT_GT(finding.evidence.after.size(), 100U);
}

TEST(Faults, WithNoMapRangeScaleAndWheelScaleAreBothOffered) {
  Experiment experiment =
      with_edited_log(drive_with({{"sim.range_scale", "1.2"}, {"filter.task", "slam"}}), [](Log& log) {
        log.landmarks.clear();
        for (Frame& frame : log.frames) frame.truth.reset();
      });
  experiment.traits.has_map = experiment.traits.has_truth = false;
  const FaultReport report = find_faults(experiment);
  ASSERT_FALSE(report.findings.empty());
  const Finding& finding = report.findings[0];
  ASSERT_FALSE(finding.alternatives.empty());
  EXPECT_THAT((std::vector{finding.cause, finding.alternatives[0].cause}),
              testing::UnorderedElementsAre("range_scale", "distance_scale"));
  EXPECT_FALSE(finding.sure);
  EXPECT_THAT(finding.text, HasSubstr("This is not sure"));
  EXPECT_THAT(finding.details, HasSubstr("would settle it"));
}

TEST(Faults, TooFewReadingsGiveCannotTell) {
  const FaultReport report = find_faults(drive_with({{"sim.steps", "2"}, {"sim.range_scale", "1.2"}}));
  EXPECT_THAT(report.findings, IsEmpty());
  EXPECT_THAT(report.limits, testing::Contains(HasSubstr("too few")));
}

TEST(Faults, ALateTruthIsBlamedAndNotTheRobot) {
  const Experiment experiment = with_edited_log(drive_with({}), [](Log& log) {
    for (std::size_t i = log.frames.size(); i-- > 0;)
      log.frames[i].truth = i < 4 ? std::nullopt : log.frames[i - 4].truth;
  });
  const FaultReport report = find_faults(experiment);
  ASSERT_THAT(causes_in(report), ElementsAre("truth_delay"));
  const double period = experiment.log->frames[1].time - experiment.log->frames[0].time;
  EXPECT_NEAR(fitted_value(report.findings[0], "truth.delay"), 4 * period, period / 2);
}

TEST(Faults, WildTruePosesAreBlamedAndNotTheRobot) {
  const Experiment experiment = with_edited_log(drive_with({}), [](Log& log) {
    for (std::size_t i = 50; i < log.frames.size(); i += 50) log.frames[i].truth->x() += 8;
  });
  EXPECT_THAT(causes_in(find_faults(experiment)), ElementsAre("truth_outliers"));
}

TEST(Faults, SwappedIdsAreNamedAndTheFixMendsThem) {
  const Experiment healthy = drive_with({});
  const std::vector<Sighting>& seen = healthy.log->frames[100].sightings;
  const Experiment experiment = with_edited_log(healthy, [&](Log& log) {
    const auto with_id = [&](int id) { return std::ranges::find(log.landmarks, id, &TrueLandmark::id); };
    std::swap(with_id(seen.at(0).id)->value, with_id(seen.at(1).id)->value);
  });
  const FaultReport report = find_faults(experiment);
  ASSERT_THAT(causes_in(report), ElementsAre("swapped_ids"));
  EXPECT_EQ(compute_run(with_changes(experiment, report.fixes(false)))->last.pose,
            compute_run(healthy)->last.pose);
}

TEST(Faults, ARobotThatIsCarriedToWhereItSeesOneLandmarkHasJumped) {
  EXPECT_THAT(causes_in(find_faults(test::experiment_of("kidnapped"))), ElementsAre("jump"));
}

TEST(Faults, TheFaultyRobotHasItsThreeFaultsFound) {
  EXPECT_THAT(causes_in(find_faults(test::experiment_of("faulty-robot"))),
              testing::UnorderedElementsAre("sensor_yaw", "sensor_delay", "turn_scale"));
}

TEST(Faults, ASpikeInOdometryIsAJumpAndTheFixFollowsIt) {
  const Experiment experiment =
      with_edited_log(drive_with({}), [](Log& log) { log.frames[250].control->value += Vector3(3, 1, 0); });
  const FaultReport report = find_faults(experiment);
  ASSERT_THAT(causes_in(report), ElementsAre("jump"));
  EXPECT_LT(*summarize(*compute_run(with_changes(experiment, report.fixes()))).position_rmse,
            *summarize(*compute_run(experiment)).position_rmse / 2);
}

TEST(Faults, ASensorThatFacesBackwardsIsFoundOnEitherSideOfAHalfTurn) {
  for (const char* yaw : {"179.9deg", "180deg", "-179.9deg"})
    EXPECT_TRUE(find_faults(drive_with({{"sim.sensor_yaw", yaw}}), {}, Thoroughness::opening)
                    .fixes()
                    .contains("sensor.yaw"))
        << yaw;
}

TEST(Faults, ASensorThatIsStatedToFaceBackIsNotCalledBackwards) {
  const auto text = [](const char* stated) {
    return find_faults(drive_with({{"sim.sensor_yaw", "175deg"}, {"sensor.yaw", stated}}))
        .findings.at(0)
        .text;
  };
  EXPECT_THAT(text("0"), HasSubstr("backwards"));
  EXPECT_THAT(text("180deg"),
              testing::AllOf(HasSubstr("stated mounting"), testing::Not(HasSubstr("backwards"))));
}

TEST(Faults, BearingsInDegreesAreFound) {
  const Experiment experiment = with_edited_log(drive_with({}), [](Log& log) {
    for (Frame& frame : log.frames) {
      for (Sighting& sighting : frame.sightings) sighting.value.y() = degrees(sighting.value.y());
    }
  });
  const FaultReport report = find_faults(experiment);
  ASSERT_THAT(causes_in(report), ElementsAre("bearing_scale"));
  EXPECT_NEAR(fitted_value(report.findings[0], "sensor.bearing_scale"), degrees(1), 0.01);
}

TEST(Faults, RandomRobotsHaveTheirFaultNamedFirst) {
  const test::ScratchFolder scratch;
  for (const unsigned seed : {1U, 3U, 5U, 11U}) {
    const test::RandomRobot robot = test::random_robot(seed, 1);
    const FaultReport report =
        find_faults(test::experiment_of(scratch.write("robot.csv", robot.table), robot.flags));
    ASSERT_FALSE(report.findings.empty()) << robot.description;
    std::vector<std::string> named = {report.findings[0].cause};
    for (const Alternative& other : report.findings[0].alternatives) named.push_back(other.cause);
    EXPECT_THAT(named, testing::Contains(robot.faults[0].cause)) << robot.description;
  }
}

TEST(Faults, TheSearchStopsWhenCancelled) {
  EXPECT_THROW((void)find_faults(drive_with({}), Progress([](double done) { return done < 0.2; })),
               Cancelled);
}

TEST(CheckedTuning, PlainTuningOwnsUpToAFaultAndCalibratingMendsIt) {
  const Experiment experiment = drive_with({{"sim.sensor_yaw", "0.3"}, {"sim.range_scale", "1.1"}});
  const CheckedTuning plain = tune_and_check(experiment, {});
  EXPECT_NE(plain.verdict.verdict, Verdict::consistent);
  EXPECT_THAT(plain.verdict.advice, HasSubstr("Ranges have the wrong scale"));
  const CheckedTuning calibrated = calibrate(experiment, {});
  EXPECT_EQ(calibrated.verdict.verdict, Verdict::consistent);
  EXPECT_NEAR(calibrated.tuning.after->parameters().number("sensor.range_scale"), 1.1, 0.01);
  EXPECT_NEAR(calibrated.tuning.after->parameters().number("sensor.sigma_range"), 0.1, 0.02);
  EXPECT_EQ(calibrated.tuning.before->parameters(), experiment.parameters);
}

TEST(CheckedTuning, AHealthyRobotHidesNothing) {
  const CheckedTuning checked = tune_and_check(drive_with({}), {});
  EXPECT_THAT(checked.hidden, IsEmpty());
  EXPECT_EQ(checked.verdict.verdict, Verdict::consistent);
}

}  // namespace
}  // namespace slamscope
