#include <gtest/gtest.h>

#include "tests/support/experiments.h"

namespace slamscope {
namespace {

TEST(DenseSlam, TheFastPathAgreesWithItToABillionth) {
  const std::vector<std::pair<const char*, Assignments>> cases = {
      {"slam", {{"sim.report", "all"}, {"sensor.max_range", "7"}, {"sensor.offset", "0.2"}}},
      {"slam",
       {{"sim.report", "all"}, {"filter.update", "batch"}, {"sim.gps", "true"}, {"sim.compass", "true"}}},
      {"slam", {{"filter.kind", "invariant"}}},
      {"slam", {{"filter.kind", "ukf"}}},
      {"mapping", {}},
      {"tags-square", {}},
      {"range-only", {}},
      {"clutter", {}},
      {"room", {}}};
  for (const auto& [scenario, flags] : cases) {
    SCOPED_TRACE(scenario);
    Experiment experiment = test::experiment_of(scenario, overlay(flags, {{"sim.steps", "150"}}));
    const auto fast = compute_run(experiment);
    experiment.parameters.set("filter.algebra", "dense");
    const auto dense = compute_run(experiment);
    ASSERT_EQ(dense->frames.size(), experiment.log->frames.size());
    for (std::size_t i = 0; i < dense->frames.size(); ++i) {
      ASSERT_LT(pose_difference(fast->frames[i].pose, dense->frames[i].pose).norm(), 1e-9) << "frame " << i;
      ASSERT_LT((fast->frames[i].covariance - dense->frames[i].covariance).norm(), 1e-9) << "frame " << i;
    }
    ASSERT_EQ(fast->last.landmarks.size(), dense->last.landmarks.size());
    for (std::size_t i = 0; i < dense->last.landmarks.size(); ++i) {
      EXPECT_LT((fast->last.landmarks[i].value - dense->last.landmarks[i].value).norm(), 1e-9);
      EXPECT_LT((fast->last.landmarks[i].covariance - dense->last.landmarks[i].covariance).norm(), 1e-9);
    }
    if (scenario == std::string("slam")) {
      EXPECT_FALSE(test::same_bits(fast->last, dense->last)) << "the two took the same path";
    }
  }
}

}  // namespace
}  // namespace slamscope
