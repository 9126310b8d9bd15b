#include "core/metrics/events.h"

#include <gtest/gtest.h>

#include "core/tuning/better_run.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

std::vector<RunEvent> events_in(const std::string& scenario, const Assignments& flags = {}) {
  const auto run = test::run_source(scenario, flags);
  return find_events(*run, diagnose(*run));
}

TEST(Events, AHealthyRunHasOnlyItsLoopClosures) {
  const std::vector<RunEvent> events = events_in("demo");
  ASSERT_EQ(events.size(), 2U);
  EXPECT_EQ(events[0].kind, EventKind::loop_closure);
  EXPECT_EQ(events[0].frame, 237U);
}

TEST(Events, AKidnapIsFoundWhereItHappens) {
  const RunEvent worst = events_in("kidnapped").at(0);
  EXPECT_EQ(worst.kind, EventKind::leaves_reference);
  EXPECT_EQ(worst.frame, 400U);
  EXPECT_TRUE(diagnose(*test::run_source("kidnapped", {})).advice.starts_with("Find what happens there"));
}

TEST(Events, MostTornMapsAreFoundAndNoWholeOneIsAccused) {
  int torn = 0;
  int found = 0;
  for (int seed = 1; seed <= 20; ++seed) {
    for (const char* sigma : {"0.9deg", "0.1deg"}) {
      const auto run = test::run_source("demo", {{"association.method", "nearest"},
                                                 {"sim.link", "false"},
                                                 {"sim.sigma_turn", "0.9deg"},
                                                 {"motion.sigma_turn", sigma},
                                                 {"sim.seed", std::to_string(seed)}});
      const auto surplus = std::ssize(run->last.landmarks) - std::ssize(run->log().landmarks);
      const bool is_found = !find_tears(*run).empty();
      EXPECT_FALSE(is_found && surplus < 4) << "seed " << seed << ", " << sigma;
      torn += surplus >= 15 ? 1 : 0;
      found += surplus >= 15 && is_found ? 1 : 0;
    }
  }
  EXPECT_GE(torn, 5);
  EXPECT_GE(3 * found, 2 * torn) << "a robot that comes back far from its old path is missed";
}

TEST(Events, AFilterThatStopsComesFirst) {
  EXPECT_EQ(events_in("clutter", {{"map.max_landmarks", "12"}}).at(0).kind, EventKind::stopped);
}

TEST(BetterRun, IsJudgedByTheTruthAndWithoutItByThePredictions) {
  const auto right = test::run_source("localization", {{"sim.link", "false"}});
  const auto wrong =
      test::run_source("localization", {{"sim.link", "false"}, {"sensor.sigma_range", "0.01"}});
  EXPECT_EQ(rank_runs(*wrong, summarize(*wrong), *right, summarize(*right)).better, Better::live);
  EXPECT_EQ(rank_runs(*right, summarize(*right), *wrong, summarize(*wrong)).better, Better::pinned);
  EXPECT_EQ(rank_runs(*right, summarize(*right), *right, summarize(*right)).better, Better::neither);
  const RunRanking blind = rank_runs(*wrong, {}, *right, {});
  EXPECT_EQ(blind.better, Better::live);
  EXPECT_NE(blind.text.find("no truth"), std::string::npos);
  EXPECT_FALSE(find_parting(*right, *right));
}

TEST(BetterRun, SaysWhenASliderAlsoChangedTheSimulatedReadings) {
  const auto text = [](const char* link) {
    const auto before = test::run_source("localization", {{"sim.link", link}});
    const auto after = test::run_source("localization", {{"sim.link", link}, {"sensor.sigma_range", "0.3"}});
    return rank_runs(*before, summarize(*before), *after, summarize(*after)).text;
  };
  EXPECT_NE(text("true").find("readings differ"), std::string::npos);
  EXPECT_EQ(text("false").find("readings differ"), std::string::npos);
}

TEST(BetterRun, FollowingTheGpsMoreCloselyIsNoGain) {
  const auto loose = test::run_source("park", {{"sim.steps", "400"}, {"sim.link", "false"}});
  const auto tight =
      test::run_source("park", {{"sim.steps", "400"}, {"sim.link", "false"}, {"gps.sigma", "0.05"}});
  Summary far;
  Summary near;
  far.gps_aligned_rmse = 2;
  near.gps_aligned_rmse = 1;
  EXPECT_NE(rank_runs(*loose, far, *tight, near).better, Better::live);
}

}  // namespace
}  // namespace slamscope
