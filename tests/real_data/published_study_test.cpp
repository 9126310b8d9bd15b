#include <gtest/gtest.h>

#include "core/metrics/monte_carlo.h"
#include "core/parameters/parameters.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

class PublishedStudy : public testing::Test {
 protected:
  void SetUp() override { REQUIRE_REAL_DATA("corke"); }

  /// The means of 100 trials on the published path.
  static std::map<std::string, double> means(const std::string& scenario, const Assignments& changes = {}) {
    const Study study =
        run_study(open_source(scenario, {{"sim.controls", test::real_data("corke/e2.mat")}}), changes, {});
    std::map<std::string, double> result;
    for (const Metric& metric : metrics()) {
      if (const auto statistic = study.statistic(metric)) result[metric.key] = statistic->mean;
    }
    return result;
  }
};

TEST_F(PublishedStudy, MeetsTheFourReferenceRows) {
  struct Row {
    const char* range;
    const char* report;
    double position, heading, landmark, found;
  };
  for (const Row& row :
       {Row{"4", "one", 0.616, 0.081, 0.437, 10}, Row{"4", "all", 0.596, 0.082, 0.418, 10},
        Row{"6", "one", 0.337, 0.045, 0.260, 15.96}, Row{"6", "all", 0.218, 0.032, 0.152, 16}}) {
    SCOPED_TRACE(std::string(row.range) + " " + row.report);
    const auto ours = means("slam", {{"sensor.max_range", row.range}, {"sim.report", row.report}});
    EXPECT_NEAR(ours.at("position_mean_error") / row.position, 1, 0.2);
    EXPECT_NEAR(ours.at("heading_mean_error") / row.heading, 1, 0.2);
    EXPECT_NEAR(ours.at("landmark_mean_error") / row.landmark, 1, 0.2);
    EXPECT_NEAR(ours.at("landmarks"), row.found, 0.1);
  }
}

TEST_F(PublishedStudy, DelayedPlacementBeatsThePublishedPartialSensors) {
  const auto bearing = means("bearing-only");
  EXPECT_LT(bearing.at("position_mean_error"), 1.58);
  EXPECT_LT(bearing.at("landmark_mean_error"), 2.00);
  const auto range = means("range-only");
  EXPECT_LT(range.at("position_mean_error"), 1.82);
  EXPECT_LT(range.at("landmark_mean_error"), 2.23);
  // Placing nothing would pass the bounds above, so both must also beat odometry.
  const double odometry = means("slam", {{"filter.task", "odometry"}}).at("position_mean_error");
  EXPECT_LT(bearing.at("position_mean_error"), 0.9 * odometry);
  EXPECT_LT(range.at("position_mean_error"), 0.9 * odometry);
}

}  // namespace
}  // namespace slamscope
