#include "core/run/run.h"

#include <random>

#include <Eigen/Cholesky>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/filter/fault.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/run/breakpoints.h"
#include "core/run/stepper.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

using test::experiment_of;
using test::scripted_log;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(Runs, ANumericalFaultEndsTheRunAtItsFrameWithAReason) {
  const Sighting tree{{3, 0, 0}, 1};
  const auto run = compute_run(experiment_of(
      scripted_log({{}, {tree}, {tree}, {tree}}),
      {{"sensor.sigma_range", "0"}, {"motion.sigma_distance", "0"}, {"motion.sigma_turn", "0"}}));
  ASSERT_TRUE(run->failure);
  EXPECT_EQ(run->failure->frame, 2U);
  EXPECT_THAT(run->failure->reason, HasSubstr("sigma is zero"));
  EXPECT_EQ(run->frames.size(), 2U);
  EXPECT_EQ(run->last.landmarks.at(0).sightings, 1);
}

TEST(Runs, AWildValueInTheLogStopsTheRunInsteadOfSpreading) {
  const auto run = compute_run(experiment_of(scripted_log({{}, {}}, 1e200, 0)));
  ASSERT_TRUE(run->failure);
  EXPECT_TRUE(run->frames.empty());
  EXPECT_TRUE(run->last.pose.allFinite());
}

TEST(Runs, AnExplodingMapStopsAtTheLimitWithAdvice) {
  const auto run = test::run_source("multi-sighting", {{"association.method", "nearest"},
                                                       {"association.match_gate", "0"},
                                                       {"association.new_gate", "0"},
                                                       {"map.max_landmarks", "100"}});
  ASSERT_TRUE(run->failure);
  EXPECT_THAT(run->failure->reason, HasSubstr("association.new_gate"));
  EXPECT_LE(run->last.landmarks.size(), 100U);
}

TEST(Runs, ARecordedSightingOutsideRangeOrViewIsIgnored) {
  const Log log = scripted_log({{{{3, 0.4, 0}, 1}, {{5, 0, 0}, 2}, {{3, -0.6, 0}, 3}}});
  const auto run = compute_run(experiment_of(log, {{"sensor.max_range", "4"}, {"sensor.fov", "1"}}));
  ASSERT_EQ(run->decisions.size(), 1U);
  EXPECT_EQ(run->decisions[0].landmark, 1);
}

TEST(Runs, GpsIsGatedAndCanBeSwitchedOff) {
  Log log = scripted_log({{}, {}});
  log.frames[0].gps = Point(2, 0);
  log.frames[1].gps = Point(50, 0);
  const Assignments flags = {{"start.sigma_xy", "3"}, {"motion.sigma_distance", "0"}};
  const auto run = compute_run(experiment_of(log, flags));
  EXPECT_TRUE(run->frames[0].events.gps_used);
  EXPECT_TRUE(run->frames[1].events.gps_rejected);
  EXPECT_NEAR(run->last.pose.x(), 1, 1e-12);
  EXPECT_EQ(compute_run(experiment_of(log, overlay(flags, {{"gps.enabled", "false"}})))->last.pose.x(), 0);
}

TEST(Runs, ATruePoseOrUnusedFixInsideAReadingChangesNothing) {
  const Log plain = scripted_log({{}, {{{3, 0, 0}, 1}}, {{{2.2, -0.6, 0}, 1}}}, 1, 0.5);
  Log scored = plain;
  scored.frames.clear();
  for (Frame frame : plain.frames) {
    Frame between{.time = frame.time - 0.75,
                  .control = frame.control,
                  .sightings = {},
                  .scan = nullptr,
                  .gps = Point(0, 0),
                  .compass = std::nullopt,
                  .truth = Pose(0, 0, 0)};
    between.control->share = 0.25;
    frame.control->share = 0.75;
    scored.frames.insert(scored.frames.end(), {between, frame});
  }
  const auto run = compute_run(experiment_of(scored, {{"gps.enabled", "false"}}));
  EXPECT_TRUE(test::same_bits(run->last, compute_run(experiment_of(plain))->last));
  EXPECT_EQ(run->frames[0].pose, Pose(0.25, 0, 0.125));
}

TEST(Runs, ACompassCorrectsTheHeadingAcrossTheWrap) {
  Log log = scripted_log({{}});
  log.frames[0].compass = -3.0;
  const auto run = compute_run(experiment_of(log, {{"start.theta", "3"}, {"start.sigma_theta", "3"}}));
  EXPECT_NEAR(run->last.pose.z(), -3, 1e-3);
}

TEST(Runs, CancellingStopsTheRun) {
  const Progress refuse([](double) { return false; });
  EXPECT_THROW((void)compute_run(experiment_of("multi-sighting"), {.progress = refuse}), Cancelled);
}

TEST(Sources, LaterLayersWinAndAnImpossibleChoiceIsExplained) {
  Source source;
  Log log = scripted_log({{{{3, 0, 0}}}});
  log.suggestions = {{"start.x", "1"}, {"start.y", "1"}, {"start.theta", "1"}};
  source.recorded_traits = traits_of(log);
  source.recorded = std::make_shared<Log>(log);
  source.scenario.parameters = {{"start.y", "2"}, {"start.theta", "2"}};
  EXPECT_EQ(compute_run(prepare(source, {{"start.theta", "3"}}))->frames[0].predicted, Pose(1, 2, 3));
  EXPECT_THAT(
      [&] {
        (void)prepare(source, {{"association.method", "known"}});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("no ids")));
  EXPECT_THAT(
      [&] {
        (void)prepare(source, {{"filter.task", "localization"}});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("needs a map")));
}

TEST(Sources, TheScenarioOfARunRepeatsItBitForBit) {
  for (const Scenario& scenario : builtin_scenarios()) {
    const Source source = open_scenario(scenario);
    const Assignments changes = {{"sim.seed", "9"}, {"sim.steps", "40"}};
    const Experiment experiment = prepare(source, changes);
    const Experiment again = prepare(open_scenario(scenario_of(source, changes, experiment.traits)));
    EXPECT_EQ(again.parameters, experiment.parameters) << scenario.name;
  }
}

TEST(Overrides, DropMatchAndNewEachChangeTheRestOfTheRun) {
  const Log log = scripted_log({{{{3, 0, 0}, 1}, {{3, 0.1, 0}, 2}}, {{{3, 0, 0}, 1}}, {{{4, 1, 0}, 3}}});
  const auto run_with = [&](const char* text) {
    return compute_run(experiment_of(log, {{"debug.overrides", text}}));
  };
  EXPECT_EQ(run_with("1 0 drop")->last.find(1)->sightings, 1);
  EXPECT_EQ(run_with("1 0 match 2")->last.find(2)->sightings, 2);
  EXPECT_TRUE(run_with("1 0 match 2")->frames[1].events.wrong_match);
  EXPECT_EQ(run_with("1 0 new")->decisions_at(1)[0].landmark, 4);  // 3 belongs to a later sighting
  EXPECT_TRUE(test::same_bits(run_with("1 0 match 99; 1 5 drop; 77 0 new")->last, run_with("")->last));
  EXPECT_EQ(format_overrides(parse_overrides("1 0 drop;2 1 match 7 ; 3 0 new")),
            "1 0 drop; 2 1 match 7; 3 0 new");
  EXPECT_THROW((void)parse_overrides("1 0 match"), InputError);
}

TEST(Breakpoints, HitEventsEveryTimeAndStatesWhereTheyBegin) {
  Log log =
      scripted_log({{{{3, 0, 0}, 1}}, {{{3, 0, 0}, 1}}, {{{5, 1, 0}, 2}}, {{{3, 0, 0}}}, {{{3.9, 0, 0}, 1}}});
  for (std::size_t i = 0; i < log.frames.size(); ++i)
    log.frames[i].truth = Pose(0, i == 0 || i == 3 ? 0 : 2, 0);
  const auto run = compute_run(experiment_of(log, {{"start.sigma_xy", "0.1"}}));
  const auto hits = [&](const char* text) { return breakpoint_hits(*run, parse_breakpoints(text)); };
  EXPECT_THAT(hits("new"), ElementsAre(0, 2));
  EXPECT_THAT(hits("discard; frame 1; off new"), ElementsAre(1, 3));
  EXPECT_THAT(hits("landmark 1"), ElementsAre(0, 1, 4));
  EXPECT_THAT(hits("nis 9"), ElementsAre(4));
  for (const char* state : {"error 1", "nees 50", "outside"})
    EXPECT_THAT(hits(state), ElementsAre(1, 4)) << state;
  EXPECT_EQ(format_breakpoints(parse_breakpoints("off nis 9.5;loop")), "off nis 9.5; loop");
  EXPECT_THROW((void)parse_breakpoints("nis"), InputError);
}

TEST(Breakpoints, ALoopClosesOnceALap) {
  // A circle of radius 10 m, 100 frames a lap, past one landmark.
  std::vector<std::vector<Sighting>> sightings(250);
  for (const int frame : {0, 1, 100, 101, 200, 201})
    sightings[frame] = {{{2, frame % 2 == 0 ? -1.2 : -1.6, 0}, 1}};
  const auto run = compute_run(experiment_of(scripted_log(sightings, 0.628, 2 * pi / 100)));
  EXPECT_THAT(breakpoint_hits(*run, parse_breakpoints("loop")), ElementsAre(100, 200));
}

/// To rounding, whose scale is set by the largest variance that the run has held.
bool is_positive_semidefinite(Eigen::MatrixXd P, double peak_variance = 0) {
  P.diagonal().array() += 1e-10 * std::max(peak_variance, P.diagonal().maxCoeff()) + 1e-300;
  return P.allFinite() && P == P.transpose() && Eigen::LLT<Eigen::MatrixXd>(P).info() == Eigen::Success;
}

TEST(Soundness, CovarianceStaysPositiveOverAMillionSteps) {
  const Parameters parameters;
  const FilterParts parts = make_filter_parts(ControlKind::increments, parameters);
  State state(Pose::Zero(), Matrix3::Zero(), 2);
  const std::vector<Vector3> trees = {{0, 2, 0}, {5, 0, 0}, {-4, 6, 0}};
  const auto sight = [&](const Vector3& tree) {
    return parts.sensor->measure({parts.sensor->expect(state.pose(), tree)->value});
  };
  for (const Vector3& tree : trees) state.augment(parts.sensor->place(state.pose(), sight(tree)));
  for (int step = 0; step < 1'000'000; ++step) {
    state.predict(parts.motion->move(state.pose(), {{0.1, 0.05, 0}, 1}));
    if (step % 8 != 0) continue;
    const int row = 2 * (step % 3);
    state.update(
        linearize_at(*parts.sensor, {sight(trees[row / 2]), row}, state.pose(), state.map().mean(row)));
  }
  EXPECT_TRUE(is_positive_semidefinite(state.dense_covariance()));
  EXPECT_GT(state.dense_covariance().diagonal().minCoeff(), 0);
}

/// A built-in scenario with a third of its filter's and its sensor's controls pushed to an end.
Assignments extreme_settings(const Experiment& experiment, std::mt19937& engine) {
  Assignments settings = {{"sim.steps", "60"}, {"sim.seed", std::to_string(engine() % 1000)}};
  for (const ParameterSpec& spec : parameter_table()) {
    const bool sizes_the_drive =
        spec.section() == "sim" && spec.name.find("sigma") == std::string::npos && spec.name != "sim.link";
    if (sizes_the_drive || spec.name == "filter.mistake" || spec.name == "sensor.kind" || engine() % 3 != 0)
      continue;
    if (spec.type == ParameterType::choice) {
      const std::string& choice = spec.choices[engine() % spec.choices.size()];
      if (spec.why_not == nullptr || spec.why_not(choice, experiment.parameters, experiment.traits).empty())
        settings[spec.name] = choice;
    } else if (spec.type == ParameterType::flag) {
      settings[spec.name] = engine() % 2 == 0 ? "true" : "false";
    } else if (spec.type == ParameterType::number || spec.type == ParameterType::integer) {
      const double low = spec.valid.low == 0 && engine() % 4 == 0 ? 0 : spec.slider.low;
      settings[spec.name] = format_number(engine() % 2 == 0 ? low : spec.slider.high);
    }
  }
  settings.erase("motion.frame");
  return settings;
}

TEST(Soundness, WithSlidersAtTheirExtremesCovarianceStaysSoundOrTheRunStopsWithAReason) {
  std::mt19937 engine(11);
  int finished = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Scenario& scenario = builtin_scenarios()[trial % builtin_scenarios().size()];
    const Source source = open_scenario(scenario);
    const Assignments settings = extreme_settings(prepare(source, {{"sim.steps", "1"}}), engine);
    SCOPED_TRACE(scenario.name + " " + testing::PrintToString(settings));
    const Experiment experiment = prepare(source, settings);
    Stepper stepper(experiment);
    double peak_variance = 0;
    try {
      while (stepper.next_frame() < std::min<std::size_t>(experiment.log->frames.size(), 60)) {
        peak_variance = std::max(peak_variance, stepper.step().covariance.diagonal().maxCoeff());
      }
    } catch (const FilterFault& fault) {
      EXPECT_STRNE(fault.what(), "");
      continue;
    }
    ++finished;
    EXPECT_TRUE(is_positive_semidefinite(stepper.estimate().state.dense_covariance(), peak_variance));
    for (const LandmarkEstimate& landmark : stepper.estimate().belief(stepper.setup()).landmarks)
      EXPECT_TRUE(landmark.value.allFinite());
  }
  EXPECT_GT(finished, 150);
}

TEST(DelayedPlacement, ARayBecomesALandmarkOnlyOnceThereIsParallax) {
  const Point tree(4, 2);
  std::vector<std::vector<Sighting>> sightings;
  for (int i = 1; i <= 45; ++i) sightings.push_back({{{0, std::atan2(tree.y(), tree.x() - 0.1 * i), 0}, 1}});
  const Assignments flags = {{"sensor.kind", "bearing"}, {"sensor.max_range", "10"}};
  const auto moving = compute_run(experiment_of(scripted_log(sightings, 0.1, 0), flags));
  EXPECT_EQ(moving->frames[2].landmarks, 0);
  EXPECT_LT((moving->last.landmarks.at(0).value.head<2>() - tree).norm(), 0.05);
  const auto standing = compute_run(experiment_of(scripted_log({30, sightings[0]}), flags));
  EXPECT_TRUE(standing->last.landmarks.empty());
  EXPECT_TRUE(standing->last.pending.at(0).is_ray);
}

TEST(DelayedPlacement, MirrorImagesWaitForAPassFromAnotherDirection) {
  const Point beacon(3, 2);
  Log log = scripted_log(std::vector<std::vector<Sighting>>(200), 0.1, 0);
  Pose robot = Pose::Zero();
  for (int i = 0; i < 200; ++i) {
    Frame& frame = log.frames[i];
    frame.control->value[1] = i == 90 ? 2.4 : 0;
    robot = compose(robot, {0.1, 0, frame.control->value[1]});
    const double range = (beacon - robot.head<2>()).norm();
    if (range < 4) frame.sightings = {{{range, 0, 0}, 1}};
  }
  const auto run = compute_run(experiment_of(log, {{"sensor.kind", "range"}, {"sensor.max_range", "4"}}));
  EXPECT_EQ(run->frames[100].landmarks, 0);
  EXPECT_LT((run->last.landmarks.at(0).value.head<2>() - beacon).norm(), 0.2);
}

}  // namespace
}  // namespace slamscope
