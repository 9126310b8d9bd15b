// Other people's estimators, against what an independent decoder reads in their bags.
#include <algorithm>

#include <gmock/gmock.h>

#include "core/report/recordings.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

auto is_event(const std::string& kind, double time) {
  return testing::AllOf(testing::Field(&EstimateEvent::kind, kind),
                        testing::Field(&EstimateEvent::time, testing::DoubleNear(time, 1)));
}

TEST(StrangersEstimates, ACorrectionThatIsStampedDaysAheadIsNamedAndSoIsItsLeap) {
  REQUIRE_REAL_DATA("robots/mouse_december");
  const EstimateReview review =
      review_own_estimates(*test::run_source(test::real_data("robots/mouse_december"))).at(0);
  EXPECT_EQ(review.events.at(0).kind, "never_corrects");
  EXPECT_THAT(review.events.at(1), is_event("jump", 28.4));
}

TEST(StrangersEstimates, AStudentsFilterOnTheWallClockHoldsUntilItsHeadingPassesHalfATurn) {
  REQUIRE_REAL_DATA("robots/own_ekf");
  const EstimateReview review =
      review_own_estimates(*test::run_source(test::real_data("robots/own_ekf"))).at(0);
  EXPECT_GT(review.poses.size(), 290U);
  EXPECT_EQ(review.events.at(0).kind, "covariance_constant");
  EXPECT_THAT(review.events.at(1), is_event("jump", 82.5));
}

TEST(StrangersEstimates, ThreeDaysOfOneRobotGiveOneDistanceScale) {
  REQUIRE_REAL_DATA("robots");
  std::vector<Examination> days;
  for (const std::string month : {"may", "december", "january"}) {
    const auto run = test::run_source(test::real_data("robots/mouse_" + month));
    days.push_back({find_faults(run->experiment, {}, Thoroughness::opening), run, run, {}});
  }
  const CombinedDiagnosis combined = combine_recordings(days);
  const auto scale = std::ranges::find(combined.values, "motion.distance_scale", &CombinedValue::parameter);
  ASSERT_NE(scale, combined.values.end());
  EXPECT_NEAR(scale->all.value, 0.935, 0.015);
  EXPECT_TRUE(scale->is_fault);
  EXPECT_FALSE(scale->has_changed);
}

}  // namespace
}  // namespace slamscope
