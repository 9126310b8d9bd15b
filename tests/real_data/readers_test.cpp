// Each reader's log, run with the reader's own suggestions, against the figures of an independent filter.
#include <gtest/gtest.h>

#include "core/metrics/summary.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

Summary summary_of_log(const std::string& name, const Assignments& flags = {}) {
  const auto run = compute_run(prepare(open_source(test::real_data(name), flags)));
  EXPECT_FALSE(run->failure) << name;
  return summarize(*run);
}

TEST(Corke, EachExerciseRunsAsItsTaskAndIsScored) {
  REQUIRE_REAL_DATA("corke");
  const Summary localization = summary_of_log("corke/e1.mat");
  EXPECT_EQ(localization.frames, 1000U);
  EXPECT_LT(localization.position_rmse.value(),
            summary_of_log("corke/e1.mat", {{"filter.task", "odometry"}}).position_rmse.value() / 2);
  // From true poses, a few sightings with σ 0.1 m place each landmark on the published map.
  EXPECT_LT(summary_of_log("corke/e2.mat").landmark_mean_error.value(), 0.05);
  const Summary slam = summary_of_log("corke/e3.mat");
  EXPECT_EQ(slam.landmarks, 10);
  EXPECT_LT(summary_of_log("corke/e3_r8.mat").position_mean_error.value(), slam.position_mean_error.value());
}

TEST(Ntnu, MeetsItsReference) {
  REQUIRE_REAL_DATA("ntnu");
  const Summary summary = summary_of_log("ntnu");
  EXPECT_NEAR(summary.position_rmse.value(), 0.255, 0.03 * 0.255);
  EXPECT_EQ(summary.landmarks, 78);
}

TEST(Freiburg, MeetsItsReference) {
  REQUIRE_REAL_DATA("freiburg");
  const Summary summary = summary_of_log("freiburg");
  EXPECT_LT((summary.final_pose - Pose(4.748, 4.941, 1.556)).norm(), 0.002);
  EXPECT_NEAR(summary.landmark_mean_error.value(), 0.286, 0.001);
}

TEST(Mrclam, MapsTheFifteenLandmarksAndNoRobot) {
  REQUIRE_REAL_DATA("mrclam");
  const Summary summary = summary_of_log("mrclam");
  EXPECT_EQ(summary.landmarks, 15);
  EXPECT_LT(summary.landmark_aligned_rmse.value(), 0.07);
  EXPECT_FALSE(summary.landmark_mean_error) << "the true map is in another frame";
}

TEST(VictoriaParkForms, AllDeadReckonAlike) {
  REQUIRE_REAL_DATA("victoria_park");
  for (const char* form : {"trees", "raw_text", "raw_mat"}) {
    const Summary summary =
        summary_of_log(std::string("victoria_park/") + form, {{"filter.task", "odometry"}});
    EXPECT_NEAR(summary.gps_aligned_rmse.value(), 93.1, 0.03 * 93.1) << form;
    EXPECT_NEAR(summary.gps_aligned_median.value(), 70.9, 0.03 * 70.9) << form;
  }
}

TEST(VictoriaParkForms, WithoutALaserTheyFollowTheGps) {
  REQUIRE_REAL_DATA("victoria_park");
  for (const char* form : {"raw_text", "raw_mat"}) {
    EXPECT_LT(summary_of_log(std::string("victoria_park/") + form).gps_aligned_rmse.value(), 3) << form;
  }
}

TEST(VictoriaParkForms, TreesMeetTheAccuracyGoals) {
  REQUIRE_REAL_DATA("victoria_park/trees");
  const Summary alone = summary_of_log("victoria_park/trees", {{"gps.enabled", "false"}});
  EXPECT_LE(alone.gps_aligned_rmse.value(), 2.7);
  EXPECT_LE(alone.landmarks, 400);
  EXPECT_LE(summary_of_log("victoria_park/trees").gps_aligned_rmse.value(), 2.45);
}

TEST(VictoriaParkForms, TreesMeetTheReferenceWithItsSettings) {
  REQUIRE_REAL_DATA("victoria_park/trees");
  const Summary summary = summary_of_log("victoria_park/trees", {{"gps.enabled", "false"},
                                                                 {"motion.sigma_xy", "0.05"},
                                                                 {"motion.sigma_theta", "0.5deg"},
                                                                 {"sensor.sigma_range", "0.5"},
                                                                 {"sensor.sigma_bearing", "5deg"},
                                                                 {"association.match_gate", "0.95"},
                                                                 {"association.new_gate", "0.999"},
                                                                 {"map.confirm", "1"}});
  EXPECT_NEAR(summary.gps_aligned_rmse.value(), 3.20, 0.03 * 3.20);
  EXPECT_NEAR(summary.landmarks, 603, 0.03 * 603);
}

TEST(VictoriaParkForms, KnownIdsGiveEveryLandmark) {
  REQUIRE_REAL_DATA("victoria_park/known_ids");
  const Summary summary = summary_of_log("victoria_park/known_ids");
  EXPECT_EQ(summary.frames, 6968U);
  EXPECT_EQ(summary.landmarks, 151);
  EXPECT_EQ(summary.matched + summary.fresh, 3640);
}

}  // namespace
}  // namespace slamscope
