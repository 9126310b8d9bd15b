// Real rooms, mapped with no setting but what their own scans suggest.
#include <gtest/gtest.h>

#include "core/math/pose.h"
#include "core/metrics/summary.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

std::shared_ptr<const Run> mapped_room(const std::string& name, const Assignments& flags = {}) {
  return test::run_source(test::real_data(name), flags);
}

/// A low count is worth nothing if the room is missing.
double mapped_length(const Run& run) {
  double length = 0;
  for (const LandmarkEstimate& wall : run.last.landmarks) {
    if (wall.confirmed && wall.extent) length += (wall.extent->to - wall.extent->from).norm();
  }
  return length;
}

TEST(Rooms, GazebosNinePillarsAreFoundFromTheScansAlone) {
  REQUIRE_REAL_DATA("bags");
  const Assignments scans{{"import.topics", "sightings=none"}};
  const auto chosen = mapped_room("bags/gazebo", overlay(scans, {{"sensor.kind", "range_bearing"}}));
  EXPECT_EQ(chosen->landmark_kind, LandmarkKind::point);
  EXPECT_EQ(summarize(*chosen).landmarks, 9);
  const auto run =
      mapped_room("bags/gazebo", overlay(scans, {{"import.map", test::real_data("bags/gazebo_map.csv")}}));
  const std::vector<LandmarkError> errors = landmark_errors(*run, run->last);
  EXPECT_EQ(errors.size(), 9U);
  for (const LandmarkError& error : errors) EXPECT_LT(error.distance, 0.03);
}

TEST(Rooms, GironasWallsLieNearTheTrueOnes) {
  REQUIRE_REAL_DATA("bags");
  const auto run = mapped_room("bags/girona", {{"import.map", test::real_data("bags/girona_map.csv")}});
  const Summary summary = summarize(*run);
  EXPECT_GE(summary.landmarks, 6);
  EXPECT_LE(summary.landmarks, 14);
  EXPECT_LT(summary.wall_aligned_mean_error.value(), 0.15);
  EXPECT_GT(mapped_length(*run), 12);
}

TEST(Rooms, FurnishedRoomsGiveFewWallsAndSharperScansThanOdometry) {
  REQUIRE_REAL_DATA("bags");
  for (const auto& [name, most_walls, least_length] : {std::tuple{"bags/tb3", 12, 30},
                                                       {"bags/olin", 30, 30},
                                                       {"bags/containers/demo.bag", 14, 14},
                                                       {"courses/rostopic", 12, 10}}) {
    const auto run = mapped_room(name, {{"sensor.kind", "wall"}});
    const Summary summary = summarize(*run);
    EXPECT_EQ(run->landmark_kind, LandmarkKind::wall) << name;
    EXPECT_LE(summary.landmarks, most_walls) << name;
    EXPECT_GT(mapped_length(*run), least_length) << name;
    EXPECT_GT(summary.sharpness.value(), std::max(0.85, summary.odometry_sharpness.value() + 0.05)) << name;
  }
}

// Sharpness alone would pass a path that jumps to wherever a scan fits.
TEST(Rooms, ScanMatchingIsAsSharpAsWallsAndStaysNearTheirPath) {
  REQUIRE_REAL_DATA("bags");
  for (const char* name :
       {"bags/tb3", "bags/olin", "bags/girona", "bags/containers/demo.bag", "courses/rostopic"}) {
    const auto by_scans = mapped_room(name);
    const auto by_walls = mapped_room(name, {{"sensor.kind", "wall"}});
    ASSERT_FALSE(by_scans->anchors.empty()) << name;
    EXPECT_GE(summarize(*by_scans).sharpness.value(), summarize(*by_walls).sharpness.value() - 0.01) << name;
    EXPECT_LT(pose_difference(by_scans->last.pose, by_walls->last.pose).norm(), 0.7) << name;
  }
}

}  // namespace
}  // namespace slamscope
