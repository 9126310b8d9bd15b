// Drives with the faults that public reports describe, each opened with no flags.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnosis/checked_tuning.h"
#include "core/experiment/start/default_start.h"
#include "core/parameters/text.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

struct Reported {
  std::string name;
  std::string cause = {};  ///< empty for a healthy robot
  std::map<std::string, Range> values = {};
  std::vector<Range> times = {};
  std::vector<int> landmarks = {};
};

std::ostream& operator<<(std::ostream& out, const Reported& reported) { return out << reported.name; }

class FaultsReported : public testing::TestWithParam<Reported> {};

TEST_P(FaultsReported, IsTheOnlyOneFoundAndItsFixEndsIt) {
  const Reported& reported = GetParam();
  const Experiment experiment = test::experiment_of("tests/fixtures/reports/" + reported.name + ".csv.gz");
  FaultReport report = find_faults(experiment);
  std::erase_if(report.findings, [](const Finding& finding) { return finding.is_about_noise(); });
  if (reported.cause.empty()) {
    EXPECT_THAT(report.headline(), testing::StartsWith("No fault was found. Compared: wheels with "));
    return;
  }
  ASSERT_EQ(report.findings.size(), 1U) << report.headline();
  const Finding& finding = report.findings[0];
  EXPECT_EQ(finding.cause, reported.cause);
  EXPECT_TRUE(finding.sure) << finding.text;
  for (const auto& [name, range] : reported.values)
    EXPECT_THAT(parse_number(finding.fix.at(name)).value(),
                testing::AllOf(testing::Ge(range.low), testing::Le(range.high)));
  for (std::size_t i = 0; i < reported.times.size(); ++i) {
    EXPECT_NEAR(finding.times.at(i).low, reported.times[i].low, 1);
    EXPECT_NEAR(finding.times.at(i).high, reported.times[i].high, 1);
  }
  if (!reported.landmarks.empty()) {
    EXPECT_EQ(finding.landmarks, reported.landmarks);
  }
  const Experiment mended = with_changes(experiment, report.fixes());
  for (const Finding& left : find_faults(mended, {}, Thoroughness::opening).findings)
    EXPECT_TRUE(left.is_corrected) << left.text;
  // The filter has the repair too: its readings agree with it far better than they did, or as well as they
  // can.
  const CheckedTuning tuned = tune_and_check(mended, {});
  EXPECT_EQ(tuned.verdict.verdict, Verdict::consistent) << tuned.verdict.explanation;
}

INSTANTIATE_TEST_SUITE_P(
    Faults, FaultsReported,
    testing::ValuesIn(std::vector<Reported>{
        {"reversed_encoder", "wheel_sign", {{"motion.left_scale", {-1.01, -0.99}}}},
        {"unequal_wheels", "wheel_ratio", {{"motion.left_scale", {1.025, 1.035}}}},
        {"encoder_wrap", "counter_wrap", {{"motion.counter_wrap", {13.1, 13.115}}}},
        {"odometry_reset", "jump", {}, {{160, 160}}},
        {"steering_offset", "steering_offset", {{"motion.steering_offset", {radians(1.85), radians(2.15)}}}},
        {"stuck", "wheel_slip", {}, {{155, 163}}},
        {"rtk_float", "gps_steps", {}, {{130, 140}, {181, 191}}},
        {"hard_iron", "compass_iron", {{"compass.iron_y", {0.32, 0.36}}}},
        {"bunched_stamps", "bunched_stamps"},
        {"clock_drift", "clock_rate", {{"sensor.clock_rate", {0.0028, 0.0032}}}},
        {"moved_tag", "misplaced_landmark", {}, {}, {8, 11}},
        {"tag_flips", "tag_flips"},
        {"own_body", "own_body"},
        {"car_with_wheelbase_only"},
        {"healthy_car"},
        {"healthy_lidar"},
        {"healthy_mower"},
        {"healthy_pose"},
        {"healthy_rover"},
        {"healthy_speeds"},
        {"healthy_tags"},
        {"healthy_wheels"}}),
    [](const auto& info) { return info.param.name; });

}  // namespace
}  // namespace slamscope
