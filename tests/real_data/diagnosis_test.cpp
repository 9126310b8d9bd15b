// The diagnosis of other people's robots, against what an independent decoder and scan matcher give.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnosis/checked_tuning.h"
#include "core/diagnosis/filter/trial.h"
#include "core/experiment/start/default_start.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Not;

Experiment real_log(const std::string& name, const Assignments& flags = {}) {
  return test::experiment_of(test::real_data(name),
                             overlay({{"import.messages", test::real_data("bags/msg")}}, flags));
}

/// Those that the user has yet to apply.
std::vector<std::string> sure_causes(const FaultReport& report) {
  std::vector<std::string> causes;
  for (const Finding& finding : report.findings) {
    if (finding.sure && !finding.is_corrected && !finding.is_about_noise()) causes.push_back(finding.cause);
  }
  return causes;
}

TEST(RealDiagnosis, ThreeDrivesOfOneRobotGiveItsTwoValues) {
  REQUIRE_REAL_DATA("robots");
  for (const std::string month : {"may", "december", "january"}) {
    const FaultReport report = find_faults(real_log("robots/mouse_" + month));
    EXPECT_NEAR(report.measured.at("motion.distance_scale").value, 0.94, 0.01) << month;
    EXPECT_NEAR(degrees(report.measured.at("sensor.yaw").value), -2.2, 0.2) << month;
    const std::vector<std::string> causes = sure_causes(report);
    EXPECT_THAT(causes, testing::IsSupersetOf({"distance_scale", "sensor_yaw"})) << month;
    EXPECT_THAT(causes, Not(Contains(testing::AnyOf("jump", "turn_scale")))) << month;
    EXPECT_EQ(std::ranges::count(causes, "gap"), month == "january" ? 1 : 0);
  }
}

TEST(RealDiagnosis, ACarriedTagIsNamedAndLeftOut) {
  REQUIRE_REAL_DATA("robots");
  const Experiment experiment = real_log("robots/moving_tag");
  const FaultReport report = find_faults(experiment);
  EXPECT_EQ(report.findings.at(0).cause, "moving_landmark");
  EXPECT_THAT(report.findings[0].landmarks, ElementsAre(11));
  EXPECT_NEAR(compute_run(with_changes(experiment, report.fixes()))->last.pose.x(), 6.7, 0.3);
}

TEST(RealDiagnosis, AParkedRobotShowsOnlyItsDrift) {
  REQUIRE_REAL_DATA("robots");
  const FaultReport report = find_faults(real_log("robots/parked"));
  EXPECT_THAT(sure_causes(report), ElementsAre("turn_bias"));
  EXPECT_THAT(report.limits, Contains(testing::HasSubstr("only the drift of its heading can be calibrated")));
}

TEST(RealDiagnosis, WhatAReaderMendedIsAFindingAndHealthyRobotsHaveNoOther) {
  REQUIRE_REAL_DATA("robots");
  for (const char* name : {"robots/oko", "robots/neato", "robots/ackermann"})
    EXPECT_THAT(find_faults(real_log(name)).findings,
                Contains(testing::Field(&Finding::cause, "corrupt_readings")))
        << name;
  for (const char* name : {"bags/olin", "bags/tb3", "bags/gazebo"})
    EXPECT_THAT(sure_causes(find_faults(real_log(name))), testing::IsEmpty()) << name;
}

TEST(RealDiagnosis, AGyroAndFixesOutvoteTheWheels) {
  REQUIRE_REAL_DATA("robots");
  const std::string recipe =
      "[recipe]\nversion = 1\n[a]\ntime = time [ns]\nv = \"encoder/vx\"\nomega = \"encoder/wz\"\n"
      "gyro = \"imu/awz\" [deg/s]\ngps_x = \"uwb/x\"\ngps_y = \"uwb/y\"";
  const Finding first =
      find_faults(real_log("robots/hall/hall_exp1.csv", {{"import.recipe_text", recipe}})).findings.at(0);
  EXPECT_TRUE(first.sure);
  EXPECT_NEAR(first.measured.at("motion.turn_scale").value, -1.02, 0.03);
}

TEST(RealDiagnosis, CalibratingHarmsNoLogAndEndsGreen) {
  REQUIRE_REAL_DATA("robots");
  for (const char* name : {"robots/mouse_may", "robots/neato", "bags/olin", "bags/tags", "mrclam"}) {
    const CheckedTuning checked = calibrate(real_log(name), {});
    const faults::Merit before(*checked.tuning.before);
    const faults::Merit after(*checked.tuning.after);
    EXPECT_GE(after.sharpness.value_or(0), before.sharpness.value_or(0) - 0.01) << name;
    EXPECT_LE(after.error.value_or(0), 1.03 * before.error.value_or(0)) << name;
    EXPECT_LE(after.leaps, before.leaps) << name;
    EXPECT_EQ(checked.verdict.verdict, Verdict::consistent) << name << ": " << checked.verdict.explanation;
  }
}

}  // namespace
}  // namespace slamscope
