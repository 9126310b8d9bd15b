#include <algorithm>
#include <string>

#include <gtest/gtest.h>

#include "core/metrics/monte_carlo.h"
#include "tests/support/simulation.h"

namespace slamscope {
namespace {

Study study_of(const std::string& scenario, const Assignments& changes = {}, int trials = 100) {
  Study study = run_study(open_source(scenario), changes, {.trials = trials});
  for (const Trial& trial : study.trials) EXPECT_FALSE(trial.failure) << scenario << ", seed " << trial.seed;
  return study;
}

template <typename Field>
double average(const Study& study, Field Summary::*field) {
  double sum = 0;
  for (const Trial& trial : study.trials) sum += std::optional<double>(trial.summary.*field).value();
  return sum / static_cast<double>(study.trials.size());
}

std::shared_ptr<const slamscope::Run> run_scenario(const std::string& name, const Assignments& changes = {}) {
  return compute_run(prepare(open_source(name), changes));
}

TEST(Scenarios, EachRunsToItsEndAndKeepsItsDriveWhenUnlinked) {
  ASSERT_GE(builtin_scenarios().size(), 19U);
  for (const Scenario& scenario : builtin_scenarios()) {
    const auto run = run_scenario(scenario.name);
    EXPECT_FALSE(scenario.description.empty()) << scenario.name;
    EXPECT_TRUE(run->log().notices.empty()) << scenario.name;
    ASSERT_EQ(run->frames.size(), run->log().frames.size()) << scenario.name;
    EXPECT_EQ(run_scenario(scenario.name, {{"sim.link", "false"}})->last.pose, run->last.pose)
        << scenario.name;
  }
}

TEST(Scenarios, TheDemoClosesItsFirstLoopWithinTenSeconds) {
  const auto run = run_scenario("demo");
  const auto closure = std::find_if(run->frames.begin(), run->frames.end(),
                                    [](const FrameRecord& record) { return record.events.loop_closure; });
  ASSERT_NE(closure, run->frames.end());
  EXPECT_LT(run->log().frames[closure - run->frames.begin()].time, 10);
  EXPECT_LT((closure + 10)->covariance.trace(), (closure - 1)->covariance.trace() / 10);
}

TEST(Scenarios, TheTourFindsEveryLandmarkAndTheWaypointListFourteen) {
  EXPECT_EQ(average(study_of("tour"), &Summary::landmarks), 20);
  EXPECT_EQ(average(study_of("waypoints"), &Summary::landmarks), 14);
  const Log log = test::simulate_scenario("waypoints");
  auto frame = log.frames.begin();
  for (const int id : {14, 19, 16, 8, 7, 12, 1}) {
    frame = std::find_if(frame, log.frames.end(), [&](const Frame& candidate) {
      return (*candidate.truth - log.landmarks[id - 1].value).head<2>().norm() <= 1.7;
    });
    ASSERT_NE(frame, log.frames.end()) << "landmark " << id;
  }
}

TEST(Scenarios, LocalizationStaysInsideItsNeesBand) {
  EXPECT_GT(study_of("localization").share_in_band.value(), 0.9);
}

TEST(Scenarios, ASecondLapImprovesTheTags) {
  const Study once = study_of("tags-square");
  EXPECT_EQ(average(once, &Summary::landmarks), 8);
  EXPECT_EQ(average(study_of("tags-octagon", {}, 10), &Summary::landmarks), 8);
  EXPECT_LT(average(study_of("tags-double-square"), &Summary::landmark_mean_error),
            average(once, &Summary::landmark_mean_error));
}

TEST(Scenarios, InClutterJcbbMakesTheFewestWrongMatches) {
  const auto wrong = [](const char* method) {
    return average(study_of("clutter", {{"association.method", method}}), &Summary::wrong);
  };
  EXPECT_LT(wrong("jcbb"), std::min(wrong("nearest"), wrong("hungarian")) / 2);
}

TEST(Scenarios, AKidnappedRobotIsSureOfAWrongPoseAndThenRecovers) {
  const auto run = run_scenario("kidnapped");
  EXPECT_LT(run->frames[399].nees, 20);
  EXPECT_GT(run->frames[400].nees, 1000);
  EXPECT_LT((run->last.pose - *run->log().frames.back().truth).head<2>().norm(), 0.5);
}

TEST(Scenarios, TheParkIsMappedFromRawScansWithOrWithoutGps) {
  for (const char* gps : {"true", "false"}) {
    const Summary summary = summarize(*run_scenario("park", {{"gps.enabled", gps}}));
    EXPECT_LT(summary.position_rmse.value(), 0.3);
    EXPECT_NEAR(summary.landmarks, 105, 3);
    EXPECT_EQ(summary.wrong, 0);
  }
}

TEST(Scenarios, TheRoomHasItsTenWalls) {
  const Study study = study_of("room", {}, 10);
  EXPECT_NEAR(average(study, &Summary::landmarks), 10, 0.25);
  EXPECT_LT(average(study, &Summary::landmark_mean_error), 0.01);
}

TEST(Scenarios, TheCorridorsCloseWithUnderAFifthOfOdometrysError) {
  const Study slam = study_of("corridors", {}, 20);
  EXPECT_LT(average(slam, &Summary::position_rmse),
            average(study_of("corridors", {{"filter.task", "odometry"}}, 20), &Summary::position_rmse) / 5);
  EXPECT_NEAR(average(slam, &Summary::landmarks), 16, 0.5);
  const auto run = run_scenario("corridors");
  const auto last_look = run->decisions_at((run->frames.size() - 1) / 3 * 3);
  EXPECT_TRUE(std::any_of(last_look.begin(), last_look.end(), [](const Decision& decision) {
    return decision.outcome == Outcome::matched && decision.landmark <= 2;  // the first walls of all
  }));
}

TEST(Scenarios, OnlyTheStandardEkfGrowsFarTooConfident) {
  const auto nees = [](const char* kind) {
    return average(study_of("inconsistency", {{"filter.kind", kind}}), &Summary::mean_nees);
  };
  const double standard = nees("ekf");
  EXPECT_GT(standard, 6);
  EXPECT_LT(nees("fej"), standard / 2);
  EXPECT_NEAR(nees("invariant"), 3.25, 0.75);
}

}  // namespace
}  // namespace slamscope
