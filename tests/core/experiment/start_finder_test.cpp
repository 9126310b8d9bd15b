#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/run/stepper.h"
#include "tests/support/experiments.h"
#include "tests/support/simulation.h"

namespace slamscope {
namespace {

/// A simulated drive as a stranger's log: a map, and neither truth nor a start.
Experiment without_a_start(const std::string& scenario, const Assignments& flags) {
  const Parameters parameters = test::scenario_parameters(scenario, flags);
  Log log = simulate(parameters);
  log.simulated = false;
  for (Frame& frame : log.frames) frame.truth.reset();
  Assignments settings = parameters.differences_from(Parameters());
  std::erase_if(settings, [](const auto& entry) {
    return entry.first.starts_with("start.") || entry.first.starts_with("map.");
  });
  return test::experiment_of(std::move(log), overlay(settings, {{"filter.task", "localization"}}));
}

TEST(StartFinder, FindsTheFirstPoseWithIdsOrWithout) {
  const Pose start(3, -4, 2.5);
  const Assignments drive = {{"start.x", "3"},      {"start.y", "-4"},         {"start.theta", "2.5"},
                             {"sim.report", "all"}, {"sensor.max_range", "7"}, {"sensor.fov", "360deg"},
                             {"sim.steps", "150"},  {"sensor.offset", "0.3"},  {"sensor.yaw", "1"}};
  for (const char* sensor : {"range_bearing", "tag", "bearing", "range"}) {
    for (const char* hidden : {"false", "true"}) {
      SCOPED_TRACE(std::string(sensor) + ", ids hidden: " + hidden);
      const slamscope::Setup setup(without_a_start(
          "slam",
          overlay(drive, {{"sensor.kind", sensor}, {"sim.hide_ids", hidden}, {"sim.outliers", "0.05"}})));
      EXPECT_THAT(setup.notices, testing::ElementsAre(testing::HasSubstr("was found on the map")));
      EXPECT_LT(pose_difference(setup.start, start).norm(), 0.3);
    }
  }
}

TEST(StartFinder, FindsTheFirstPoseAmongWalls) {
  const Assignments room = {{"sim.walls", "0 0 7 0 7 3 4 3 4 5 0 5 0 0"},
                            {"start.x", "2"},
                            {"start.y", "1.5"},
                            {"start.theta", "0.7"},
                            {"sensor.fov", "360deg"},
                            {"sensor.max_range", "10"},
                            {"sim.steps", "10"},
                            {"association.method", "hungarian"}};
  EXPECT_LT(pose_difference(slamscope::Setup(without_a_start("room", room)).start, {2, 1.5, 0.7}).norm(),
            0.1);
}

Experiment inside_a_square(int first_id, const Assignments& flags) {
  std::vector<Sighting> seen;
  std::vector<TrueLandmark> corners;
  for (int i = 0; i < 4; ++i) {
    const Point corner = 4 * direction(i * pi / 2);
    corners.push_back({i + 1, {corner.x(), corner.y(), 0}});
    const Point local = to_local({1, 0.5, 2}, corner);
    seen.push_back(
        {{local.norm(), std::atan2(local.y(), local.x()), 0}, first_id == no_id ? no_id : first_id + i});
  }
  Log log = test::scripted_log({seen, seen});
  log.landmarks = corners;
  return test::experiment_of(log, overlay({{"filter.task", "localization"}}, flags));
}

TEST(StartFinder, SaysSoWhereASymmetricMapAllowsSeveral) {
  EXPECT_THAT(slamscope::Setup(inside_a_square(no_id, {})).notices,
              testing::ElementsAre(testing::AllOf(testing::HasSubstr("ambiguous"),
                                                  testing::HasSubstr("(1 m, 0.5 m, 114.6°)"))));
  const slamscope::Setup hinted(
      inside_a_square(no_id, {{"start.find", "true"}, {"start.x", "1"}, {"start.theta", "2"}}));
  EXPECT_LT(pose_difference(hinted.start, {1, 0.5, 2}).norm(), 1e-3);
  EXPECT_THAT(slamscope::Setup(inside_a_square(1, {})).notices,
              testing::ElementsAre(testing::HasSubstr("found on the map at (1 m, 0.5 m, 114.6°)")));
}

TEST(StartFinder, IsTheDefaultOnlyWhereNothingElseGivesTheStart) {
  EXPECT_TRUE(inside_a_square(1, {}).parameters.flag("start.find"));
  for (const Assignments& flags :
       {Assignments{{"start.x", "0"}}, {{"filter.task", "slam"}}, {{"start.find", "false"}}})
    EXPECT_EQ(slamscope::Setup(inside_a_square(1, flags)).start, Pose::Zero());
}

TEST(StartFinder, SaysSoWhereTheSightingsCannotTell) {
  const slamscope::Setup setup(inside_a_square(4, {}));  // only one of the ids is on the map
  EXPECT_THAT(setup.notices, testing::ElementsAre(testing::HasSubstr("was not found")));
  EXPECT_EQ(setup.start, Pose::Zero());
}

}  // namespace
}  // namespace slamscope
