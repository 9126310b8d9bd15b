#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnosis/checked_tuning.h"
#include "core/parameters/text.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

class Woods : public testing::Test {
 protected:
  void SetUp() override { REQUIRE_REAL_DATA("woods"); }

  static const Source& mat() {
    static const Source source = open_source(test::real_data("woods/dataset2.mat"));
    return source;
  }

  static const Source& npz() {
    static const Source source = open_source(test::real_data("woods/dataset.npz"));
    return source;
  }

  static Summary expect_row(const Assignments& changes, double position, double heading) {
    Summary summary = summarize(*compute_run(prepare(mat(), changes)));
    EXPECT_NEAR(*summary.position_rmse / position, 1, 0.03);
    EXPECT_NEAR(*summary.heading_rmse / heading, 1, 0.03);
    return summary;
  }

  static std::string times(double factor, const char* name) {
    return format_number(factor * resolve(mat()).number(name));
  }
};

TEST_F(Woods, MeetsTheReferenceRows) {
  expect_row({{"filter.task", "odometry"}}, 2.832, 0.3369);
  EXPECT_NEAR(*expect_row({}, 0.0637, 0.0286).median_nees / 428, 1, 0.03);
  expect_row({{"sensor.max_range", "3"}}, 0.0637, 0.0327);
  expect_row({{"sensor.max_range", "1"}}, 0.2223, 0.1229);
  EXPECT_NEAR(*expect_row({{"filter.task", "slam"}}, 0.2390, 0.0553).landmark_mean_error / 0.413, 1, 0.03);
}

TEST_F(Woods, MeetsTheReferenceRowsWithSlip) {
  const Assignments slip = {{"motion.sigma_lateral", times(1, "motion.sigma_v")}};
  const Assignments wide = {{"motion.sigma_lateral", times(2, "motion.sigma_v")},
                            {"sensor.sigma_range", times(4, "sensor.sigma_range")},
                            {"sensor.sigma_bearing", times(4, "sensor.sigma_bearing")}};
  expect_row(slip, 0.0276, 0.0186);
  expect_row(wide, 0.0269, 0.0173);
  // The two reference means are met over all frames, which is what the .npz scores. Over the valid ones they
  // are lower.
  EXPECT_NEAR(*summarize(*compute_run(prepare(npz(), slip))).mean_nees / 13.0, 1, 0.03);
  EXPECT_NEAR(*summarize(*compute_run(prepare(npz(), wide))).mean_nees / 2.3, 1, 0.03);
}

TEST_F(Woods, CalibratedFromAScenarioFileItIsWithinNineteenMillimetres) {
  Scenario scenario = read_scenario("examples/woods-calibrated.ini");
  scenario.log = test::real_data("woods/dataset2.mat");
  const Summary summary = summarize(*compute_run(prepare(open_scenario(scenario))));
  EXPECT_LE(*summary.position_rmse, 0.019);
  EXPECT_NEAR(*summary.mean_nees, 3, 0.5);
}

TEST_F(Woods, BothFilesGiveTheSameTrajectory) {
  const auto from_mat = compute_run(prepare(mat()));
  const auto from_npz = compute_run(prepare(npz()));
  ASSERT_EQ(from_mat->frames.size(), 12609U);
  ASSERT_EQ(from_npz->frames.size(), 12609U);
  for (std::size_t i = 0; i < 12609; ++i) ASSERT_EQ(from_mat->frames[i].pose, from_npz->frames[i].pose) << i;
}

TEST_F(Woods, ItsOwnVariancesAreOverconfidentForLackOfSlip) {
  const Diagnosis diagnosis = diagnose(*compute_run(prepare(mat())));
  EXPECT_EQ(diagnosis.verdict, Verdict::overconfident);
  EXPECT_THAT(diagnosis.advice, testing::HasSubstr("(motion.sigma_lateral)"));
}

TEST_F(Woods, TunedOnTheFirstHalfItHoldsOnTheSecond) {
  const Tuning tuning = tune(prepare(mat()), {.objective = Objective::truth, .fraction = 0.5});
  for (const FrameRange range : {FrameRange{}, FrameRange{.begin = 6305}}) {
    const Summary summary = summarize(*tuning.after, range);
    EXPECT_LE(*summary.position_rmse, 0.028);
    EXPECT_GE(*summary.mean_nees, 2);
    EXPECT_LE(*summary.mean_nees, 4.5);
  }
}

TEST_F(Woods, TunedOnInnovationsItAllowsForCorrelatedErrorsAndOwnsUpToTheRest) {
  const CheckedTuning checked = tune_and_check(prepare(mat()), {.objective = Objective::innovation});
  const Summary summary = summarize(*checked.tuning.after);
  EXPECT_LE(*summary.position_rmse, 0.033);
  EXPECT_LE(*summary.mean_nees, 6);
  EXPECT_EQ(checked.verdict.verdict, Verdict::hides_a_fault);
}

TEST_F(Woods, CalibratedWithoutItsTruthItIsAccurateAndHonest) {
  const Summary summary =
      summarize(*calibrate(prepare(mat()), {.objective = Objective::innovation}).tuning.after);
  EXPECT_LE(*summary.position_rmse, 0.019);
  EXPECT_GE(*summary.mean_nees, 2);
  EXPECT_LE(*summary.mean_nees, 4.5);
  EXPECT_GE(*summary.inside_3_sigma, 0.97);
}

TEST_F(Woods, TunedWithoutIdsItKeepsItsLandmarks) {
  const Experiment experiment =
      prepare(mat(), {{"filter.task", "slam"}, {"association.method", "hungarian"}});
  EXPECT_LE(summarize(*tune(experiment, {.objective = Objective::innovation}).after).landmarks, 20);
}

}  // namespace
}  // namespace slamscope
