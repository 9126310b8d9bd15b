#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>
#include <string>

#include <gtest/gtest.h>

#include "core/experiment/prior_map.h"
#include "core/metrics/summary.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

class MitWalls : public testing::Test {
 protected:
  void SetUp() override { REQUIRE_REAL_DATA("walls"); }

  static std::shared_ptr<const slamscope::Run> run(const std::filesystem::path& folder,
                                                   const Assignments& changes) {
    return compute_run(prepare(open_source(folder), changes));
  }

  static std::shared_ptr<const slamscope::Run> with_labels(const Assignments& changes = {}) {
    return run(test::real_data("walls"), changes);
  }

  static std::shared_ptr<const slamscope::Run> without_labels(const Assignments& changes = {}) {
    const test::ScratchFolder folder;
    for (const char* file : {"odom.csv", "scan_dist.csv"}) {
      std::filesystem::copy_file(test::real_data("walls") / file, folder / file);
    }
    return run(folder.path(), changes);
  }

  static void expect_pose(const Pose& pose, const Pose& expected, double metres, double angle) {
    EXPECT_LT((pose - expected).head<2>().norm(), metres);
    EXPECT_LT(std::abs(wrap(pose.z() - expected.z())), angle);
  }

  const Pose reference_{0.855, 5.127, 1.488};
};

TEST_F(MitWalls, GivenPartitionsAndLabelsEndAtTheReferencePose) {
  expect_pose(with_labels()->last.pose, reference_, 0.05, 0.05);
  expect_pose(with_labels({{"filter.task", "odometry"}})->last.pose, {0.8, 5, 1.571}, 0.005, 0.005);
  const auto unpruned = with_labels({{"walls.prune_after", "false"}});
  expect_pose(unpruned->last.pose, reference_, 0.005, 0.005);
  EXPECT_EQ(summarize(*unpruned).matched, 185);
}

TEST_F(MitWalls, ScansAloneEndThereTooAndTakeTheLabelledWalls) {
  for (const char* method : {"split_merge", "hough"}) {
    for (const char* association : {"nearest", "hungarian", "jcbb"}) {
      const Assignments choices{{"walls.method", method}, {"association.method", association}};
      const auto blind = without_labels(choices);
      expect_pose(blind->last.pose, reference_, 0.1, 0.05);
      // With the labels there but unused, the same run can be scored against them.
      const auto scored = with_labels(overlay(choices, {{"walls.partition", "auto"}}));
      ASSERT_EQ(scored->last.pose, blind->last.pose);
      const Summary summary = summarize(*scored);
      EXPECT_GT(summary.matched, 160);
      EXPECT_GE(summary.right.value(), 0.95 * (summary.matched + summary.fresh)) << method << association;
    }
  }
}

TEST_F(MitWalls, WithNoPriorEachOfTheTenWallsIsMappedOnce) {
  const auto prior = prior_map(with_labels()->parameters(), LandmarkKind::wall);
  const auto mapped = without_labels({{"map.use_prior", "false"}});
  ASSERT_EQ(mapped->last.landmarks.size(), 10U);
  std::set<int> found;
  double mean = 0;
  double worst = 0;
  double worst_angle = 0;
  for (const LandmarkEstimate& wall : mapped->last.landmarks) {
    const auto middle = [](const LandmarkEstimate& w) -> Point {
      return (w.extent->from + w.extent->to) / 2;
    };
    const auto turn = [&](const LandmarkEstimate& w) {
      return std::abs(wrap(2 * (w.value[1] - wall.value[1]))) / 2;
    };
    const auto cost = [&](const LandmarkEstimate& w) { return (middle(w) - middle(wall)).norm() + turn(w); };
    const auto twin = std::min_element(prior.begin(), prior.end(),
                                       [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
    const double distance = std::abs(Line{twin->value[0], twin->value[1]}.signed_distance(middle(wall)));
    found.insert(twin->id);
    mean += distance / 10;
    worst = std::max(worst, distance);
    worst_angle = std::max(worst_angle, turn(*twin));
  }
  RecordProperty("mean distance", std::to_string(mean));
  RecordProperty("worst distance", std::to_string(worst));
  RecordProperty("worst angle", std::to_string(degrees(worst_angle)));
  EXPECT_EQ(found.size(), 10U);
  EXPECT_LT(worst, 3 * 0.144);  // nothing but the start pose, with this σ, ties the map to the room
  EXPECT_LT(worst_angle, radians(10));
}

}  // namespace
}  // namespace slamscope
