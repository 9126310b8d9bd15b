#include <gmock/gmock.h>

#include "core/experiment/robot_description.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"
#include "core/report/page.h"
#include "core/report/test_drive.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope::test {
namespace {

class Recordings : public testing::Test {
 protected:
  /// Of this day, with a finding if `sure` is given.
  void add(int day, const std::string& name, MeasuredValue measured, std::optional<bool> sure) {
    Log log = scripted_log({{{{2, 0, 0}, 1}}, {{{1, 0, 0}, 1}}}, 1);
    log.name = "day " + std::to_string(day);
    log.time_origin = 1'700'000'000 + 86'400 * day;
    const auto run = compute_run(experiment_of(log));
    FaultReport& report = all.emplace_back(Examination{{}, run, run, {}}).report;
    report.measured[name] = measured;
    if (!sure) return;
    report.findings.push_back({"cause", name, "", {{name, format_number(measured.value)}}, {}, *sure});
    report.findings[0].measured = report.measured;
  }

  const std::string scale = "motion.distance_scale";
  std::vector<Examination> all;
};

TEST_F(Recordings, TwoHintsThatAgreeAreSureTogether) {
  add(1, scale, {0.95, 0.012}, false);
  add(2, scale, {0.93, 0.012}, false);
  const CombinedDiagnosis combined = combine_recordings(all);
  EXPECT_NEAR(combined.values.at(0).all.value, 0.94, 1e-9);
  EXPECT_LT(combined.values[0].all.sigma, 0.01);
  ASSERT_EQ(combined.report.findings.size(), 1U);
  EXPECT_TRUE(combined.report.findings[0].sure);
  EXPECT_EQ(combined.report.fixes().at(scale), "0.94");
}

TEST_F(Recordings, AHintThatAnotherDriveDoesNotBearOutIsNoFault) {
  add(1, scale, {1.0, 0.012}, std::nullopt);
  add(2, scale, {0.96, 0.012}, false);
  EXPECT_FALSE(combine_recordings(all).values.at(0).is_fault);
}

TEST_F(Recordings, TwoHintsAreNotSureWhileAnotherCauseFitsBoth) {
  for (const int day : {1, 2}) {
    add(day, scale, {0.9, 0.002}, false);
    all.back().report.findings[0].alternatives = {{"range_scale", {{"sensor.range_scale", "1.11"}}}};
  }
  EXPECT_THAT(combine_recordings(all).report.fixes(), testing::IsEmpty());
}

TEST_F(Recordings, OneFaultUnderTwoNamesIsMendedOnce) {
  add(1, "motion.drift_angle", {0.05, 0.002}, true);
  add(2, "sensor.yaw", {-0.04, 0.002}, true);
  all[0].report.findings[0].cause = "drift_angle";
  all[0].report.findings[0].alternatives = {{"sensor_yaw", {{"sensor.yaw", "-0.05"}}}};
  all[1].report.findings[0].cause = "sensor_yaw";
  EXPECT_EQ(combine_recordings(all).report.fixes(), (Assignments{{"sensor.yaw", "-0.045"}}));
}

TEST_F(Recordings, AValueThatChangedIsSaidToAndTheLatestDaysHold) {
  add(3, scale, {1.0, 0.002}, std::nullopt);
  add(1, scale, {0.9, 0.002}, true);
  add(2, scale, {1.002, 0.002}, std::nullopt);
  const CombinedDiagnosis combined = combine_recordings(all);
  EXPECT_EQ(combined.latest, 0U);
  EXPECT_TRUE(combined.values.at(0).has_changed);
  EXPECT_NEAR(combined.values[0].all.value, 1.001, 1e-9);
  EXPECT_THAT(combined.values[0].text,
              testing::HasSubstr("was 0.9 ± 0.002 in day 1 (2023-11-15), before day 2"));
  EXPECT_THAT(combined.report.findings, testing::IsEmpty());
}

TEST_F(Recordings, AnglesAgreeAcrossHalfATurn) {
  add(1, "sensor.yaw", {pi - 0.004, 0.005}, true);
  add(2, "sensor.yaw", {0.004 - pi, 0.005}, true);
  const CombinedValue value = combine_recordings(all).values.at(0);
  EXPECT_FALSE(value.has_changed);
  EXPECT_NEAR(std::abs(value.all.value), pi, 1e-6);
}

TEST_F(Recordings, ThePageKeepsNamesAsTextAndMarksWhatIsNotSure) {
  const std::string hostile = "<script>alert(1)</script>";
  add(1, scale, {0.95, 0.012}, false);
  FaultReport& report = all[0].report;
  report.findings[0].title = report.findings[0].text = report.findings[0].details = hostile;
  report.findings[0].evidence = {hostile, hostile, {{0, 0}, {1, std::nan("")}, {2, 2}}, {}};
  report.tested = {{hostile, "wheels"}};
  report.untested = {"sensor.delay"};
  all[0].estimates.push_back({hostile,
                              std::vector<EstimatedPose>(1),
                              {Vector3::Zero()},
                              0,
                              0,
                              {{"jump", 0, 0, hostile}},
                              {hostile}});
  const std::string page = report_page(
      all, nullptr, diagnose_command_line(std::array{hostile}, {{"import.topics", "scans=/a /b"}}));
  for (const char* absent : {"<script", "nan", "http:", "https:", "wheel_radius_multiplier"})
    EXPECT_THAT(page, testing::Not(testing::HasSubstr(absent)));
  for (const char* present :
       {"Not sure: &lt;script&gt;", "Details: &lt;script&gt;", "It would test sensor delay (sensor.delay).",
        "Figure of eight", "'--import.topics=scans=/a /b' --report"})
    EXPECT_THAT(page, testing::HasSubstr(present));
}

TEST(TestDrive, TheSimplestIsChosenAndEndsWhereItBegan) {
  const auto drive_for = [](const std::vector<std::string>& untested) {
    return test_drive_for(untested, Log());
  };
  EXPECT_FALSE(drive_for({}));
  EXPECT_FALSE(drive_for({"motion.drift_angle"}));
  EXPECT_EQ(drive_for({"gyro.bias"})->title, "Stand still");
  EXPECT_EQ(drive_for({"gyro.bias", "motion.distance_scale"})->title, "Out and back");
  EXPECT_EQ(drive_for({"motion.distance_scale", "sensor.rear.offset"})->title, "Figure of eight");
  for (const char* name : {"motion.distance_scale", "sensor.offset"})
    EXPECT_LT(drive_for({name})->path().back().norm(), 0.01);
}

TEST(RobotDescription, TheRobotIsCarriedToTheNextLogAndTheDriveIsNot) {
  const ScratchFolder scratch;
  const auto log = scratch.write("next/log.csv", "time,v,omega,range,bearing\n0,1,0,2,0\n1,1,0,9,0\n");
  write_scenario({"robot",
                  "",
                  scratch / "gone.csv",
                  {{"sensor.yaw", "0.1"},
                   {"sensor.offset", "0.2"},
                   {"motion.sigma_v", "0.33"},
                   {"start.x", "5"},
                   {"motion.jumps", "0.5 1 1"},
                   {"sensor.max_range", "3"}},
                  {}},
                 scratch / "robot.ini");
  const Source source = open_source_like(log, scratch / "robot.ini", {{"sensor.offset", "0.3"}});
  EXPECT_EQ(resolve(source).differences_from(resolve(open_source(log))),
            (Assignments{{"motion.sigma_v", "0.33"}, {"sensor.offset", "0.3"}, {"sensor.yaw", "0.1"}}));
  EXPECT_THAT(source.recorded->files, testing::Contains(scratch / "robot.ini"));
}

}  // namespace
}  // namespace slamscope::test
