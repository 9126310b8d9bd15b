#include <gmock/gmock.h>

#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/metrics/monte_carlo.h"
#include "core/metrics/summary.h"
#include "core/metrics/verdict.h"
#include "core/run/keyframes/final_path.h"
#include "core/run/replay.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

const Assignments& one_room() {
  static const Assignments flags = {
      {"sim.beams", "241"},
      {"sim.sigma_beam", "0.02"},
      {"sensor.max_range", "8"},
      {"sim.walls", "0 0 8 0 8 5 5 5 5 6 0 6 0 0; 3.5 2.5 4.5 2.5 4.5 3.2 3.5 3.2 3.5 2.5"},
      {"sim.waypoints", "6.8 1.2; 6.8 4; 1.2 4.4; 1.2 1.2"}};
  return flags;
}

/// The simulated room, with each frame changed.
template <typename Change>
Experiment room_with(const Change& change, const Assignments& flags = {}) {
  Experiment experiment = test::experiment_of("building", overlay(one_room(), flags));
  auto log = std::make_shared<Log>(*experiment.log);
  for (std::size_t i = 0; i < log->frames.size(); ++i) change(log->frames[i], i);
  experiment.log = std::move(log);
  return experiment;
}

template <typename Change>
void change_scan(Frame& frame, const Change& change) {
  if (!frame.scan) return;
  auto scan = std::make_shared<Scan>(*frame.scan);
  change(*scan);
  frame.scan = std::move(scan);
}

double largest_error_at_scans(const slamscope::Run& run) {
  const std::vector<Pose> path = final_path(run);
  double largest = 0;
  for (const Anchor& anchor : run.anchors)
    largest =
        std::max(largest, (path[anchor.frame] - *run.log().frames[anchor.frame].truth).head<2>().norm());
  return largest;
}

std::ptrdiff_t decisions_with(const slamscope::Run& run, Reason reason) {
  return std::ranges::count(run.decisions, reason, &Decision::reason);
}

TEST(Keyframes, ALoopIsClosedAndMovesTheEarlierPath) {
  const auto run = test::run_source("building");
  EXPECT_TRUE(std::any_of(run->frames.begin() + 900, run->frames.end(),
                          [](const FrameRecord& record) { return record.events.loop_closure; }));
  EXPECT_LT(largest_error_at_scans(*run), 0.4);
  EXPECT_NE(final_path(*run)[500], run->frames[500].pose);
  EXPECT_NE(diagnose(*run).verdict, Verdict::lost);
}

TEST(Keyframes, FurtherLapsAddHardlyAny) {
  const auto keyframes = [](const char* laps) {
    return test::run_source("building", overlay(one_room(), {{"sim.laps", laps}}))->last.landmarks.size();
  };
  EXPECT_LE(keyframes("8"), keyframes("2") + 2);
}

TEST(Keyframes, ACorridorLeavesItsOwnDirectionToOdometry) {
  const Assignments corridor = {{"sim.walls", "-50 0 100 0; -50 2.4 100 2.4"}, {"sim.waypoints", "21 1.2"}};
  const Matrix3 matched = test::run_source("building", corridor)->last.covariance;
  const Matrix3 alone =
      test::run_source("building", overlay(corridor, {{"filter.task", "odometry"}}))->last.covariance;
  EXPECT_GT(matched(0, 0), 0.6 * 20 * 0.0005 / 2);  // each wheel's variance for 20 m, halved by their mean
  EXPECT_LT(matched(1, 1), alone(1, 1) / 100);
}

TEST(Keyframes, OdometryThatCountsReversingAsForwardsIsFollowedBackwards) {
  const auto run = compute_run(room_with(
      [](Frame& frame, std::size_t) {
        if (frame.control) frame.control->value = frame.control->value.cwiseAbs();
      },
      {{"sim.driver", "keys"}, {"sim.keys", "45 1 0; 35 -1 0; 20 1 0"}}));
  EXPECT_GT(decisions_with(*run, Reason::odometry_reversed), 12);
  EXPECT_LT(largest_error_at_scans(*run), 0.15);
}

TEST(Keyframes, OdometryThatStallsAndCatchesUpIsOverruled) {
  Vector3 held = Vector3::Zero();
  const auto run = compute_run(room_with([&](Frame& frame, std::size_t i) {
    if (!frame.control) return;
    held += frame.control->value;
    frame.control->value = i % 40 < 10 ? Vector3::Zero() : std::exchange(held, Vector3::Zero());
  }));
  EXPECT_GT(decisions_with(*run, Reason::odometry_overruled), 5);
  EXPECT_LT(largest_error_at_scans(*run), 0.1);
}

TEST(Keyframes, SpinningWheelsDoNotMoveTheRobot) {
  EXPECT_LT(largest_error_at_scans(*test::run_source(
                "building", overlay(one_room(), {{"sim.slip_step", "30"}, {"sim.slip_length", "20"}}))),
            0.1);
}

TEST(Keyframes, NoOdometryIsNeeded) {
  Experiment experiment = room_with([](Frame& frame, std::size_t) {
    if (frame.control) frame.control->value.setZero();
  });
  // As a reader has it: the robot stands still, give or take.
  experiment.parameters.apply(
      {{"motion.noise", "additive"}, {"motion.sigma_xy", "0.05"}, {"motion.sigma_theta", "0.05"}});
  EXPECT_LT(largest_error_at_scans(*compute_run(experiment)), 0.15);
}

TEST(Keyframes, PeopleWalkingPastDoNoHarm) {
  const auto run = compute_run(room_with([](Frame& frame, std::size_t i) {
    change_scan(frame, [i](Scan& scan) {
      for (const std::size_t first : {i * 2 % 200, 200 - i * 3 % 200})
        std::fill_n(&scan.ranges[first], 25, 0.9F);
    });
  }));
  EXPECT_LT(largest_error_at_scans(*run), 0.1);
  EXPECT_NE(diagnose(*run).verdict, Verdict::lost);
}

TEST(Keyframes, MaskedBeamsAreAsIfTheyHadNoReturn) {
  const auto with_posts_at = [](float range, const Assignments& flags) {
    return compute_run(room_with(
        [range](Frame& frame, std::size_t) {
          change_scan(frame, [range](Scan& scan) {
            for (const std::size_t first : {0, 221}) std::fill_n(&scan.ranges[first], 20, range);
          });
        },
        flags));
  };
  const auto clean = with_posts_at(std::nanf(""), {});
  EXPECT_TRUE(test::same_bits(with_posts_at(0.2F, {{"sensor.min_range", "0.25"}})->last, clean->last));
  EXPECT_TRUE(
      test::same_bits(with_posts_at(0.7F, {{"sensor.mask", "100.5deg -100.5deg"}})->last, clean->last));
  EXPECT_FALSE(test::same_bits(with_posts_at(0.7F, {})->last, clean->last));
}

TEST(Keyframes, TheLimitSaysWhatToSet) {
  const auto run = test::run_source("building", {{"map.max_landmarks", "10"}});
  EXPECT_THAT(run->failure.value().reason,
              testing::AllOf(HasSubstr("10 keyframes"), HasSubstr("sensor.keyframe_distance")));
}

TEST(Keyframes, EveryFilterMapsARoomBesideTagsGpsAndAGyro) {
  const Assignments others = {{"sim.sensors", "lidar, camera"},
                              {"sensor.camera.kind", "tag"},
                              {"sensor.camera.max_range", "4"},
                              {"sim.camera.world", "placed"},
                              {"sim.camera.landmarks", "101 8 2 180deg; 102 0 3 0"},
                              {"sim.gps", "true"},
                              {"sim.gyro", "true"}};
  for (const Assignments& filter :
       std::vector<Assignments>{{{"filter.kind", "ekf"}},
                                {{"filter.kind", "iterated"}},
                                {{"filter.kind", "fej"}},
                                {{"filter.kind", "invariant"}},
                                {{"filter.kind", "ukf"}},
                                {{"filter.learn", "gyro.bias, motion.distance_scale"}}}) {
    const auto run = test::run_source("building", overlay(overlay(one_room(), others), filter));
    ASSERT_FALSE(run->failure) << run->failure->reason;
    EXPECT_LT(largest_error_at_scans(*run), 0.1) << filter.begin()->second;
    for (const StreamFigures& stream : summarize(*run).streams) EXPECT_TRUE(stream.mean_nis) << stream.name;
  }
}

TEST(Keyframes, DenseAlgebraAgrees) {
  const Assignments flags = overlay(one_room(), {{"sim.laps", "2"}});
  const auto fast = test::run_source("building", flags);
  const auto dense = test::run_source("building", overlay(flags, {{"filter.algebra", "dense"}}));
  ASSERT_EQ(fast->last.landmarks.size(), dense->last.landmarks.size());
  // The matcher works in floats, so rounding can tip a pairing.
  EXPECT_LT((fast->last.pose - dense->last.pose).norm(), 1e-3);
  EXPECT_LT((fast->last.covariance - dense->last.covariance).norm(), 1e-2 * fast->last.covariance.norm());
}

TEST(Keyframes, AReplayGivesTheSameBitsAndShowsEachMatch) {
  const auto run = compute_run(test::experiment_of("building", overlay(one_room(), {{"sim.laps", "2"}})),
                               {.checkpoint_budget = 1 << 20});
  Replay replay(run);
  for (std::size_t frame = run->frames.size(); frame-- > 0;) {
    if (run->frames[frame].decision_count < 2) continue;
    const auto snapshot = replay.snapshot(frame, {.steps = true});
    ASSERT_EQ(snapshot->belief.pose, run->frames[frame].pose);
    for (const SightingView& view : snapshot->sightings) EXPECT_NE(view.match, nullptr);
    const Step& tracking = *std::ranges::find(snapshot->steps, Phase::update, &Step::phase);
    const Eigen::VectorXd moved = tracking.find("K")->value * tracking.find("ν")->value;
    EXPECT_LT(pose_difference(tracking.before->pose + moved.head<3>(), tracking.after->pose).norm(), 1e-12);
  }
}

TEST(Keyframes, OverridesLeaveAMatchOutOrMakeAKeyframe) {
  const auto run =
      test::run_source("building", overlay(one_room(), {{"debug.overrides", "2 0 drop; 4 0 new"}}));
  EXPECT_EQ(run->decisions_at(2)[0].outcome, Outcome::discarded);
  EXPECT_EQ(run->frames[2].pose, run->frames[2].predicted);
  EXPECT_EQ(run->frames[4].landmarks, 2);
}

TEST(Keyframes, TheEllipsesAreHonest) {
  const Study study = run_study(open_source("building"), {}, {.trials = 12});
  Moments nees;
  for (const Trial& trial : study.trials) nees.add(trial.summary.mean_nees.value());
  EXPECT_NEAR(*nees.mean(), 3.2, 1.8);
}

TEST(Keyframes, TrueWallsServeAsAMapToLocalizeOn) {
  const Summary summary = summarize(*test::run_source("building", {{"filter.task", "localization"}}));
  EXPECT_LT(summary.position_rmse.value(), 0.04);
}

TEST(Lost, BeginsWhereTheRobotIsCarriedOff) {
  for (const char* kind : {"scan", "wall"}) {
    const Assignments flags = overlay(one_room(), {{"sensor.kind", kind}, {"sim.laps", "3"}});
    EXPECT_NE(diagnose(*test::run_source("building", flags)).verdict, Verdict::lost) << kind;
    const Diagnosis verdict =
        diagnose(*test::run_source("building", overlay(flags, {{"sim.kidnap_step", "300"},
                                                               {"sim.kidnap_x", "0"},
                                                               {"sim.kidnap_y", "0"},
                                                               {"sim.kidnap_theta", "2.3"}})));
    EXPECT_EQ(verdict.verdict, Verdict::lost) << kind;
    EXPECT_NEAR(verdict.lost_since.value_or(0), 31, 2) << kind;
  }
}

}  // namespace
}  // namespace slamscope
