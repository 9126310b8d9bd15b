#include "core/log/streams.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnosis/findings.h"
#include "core/io/export/exports.h"
#include "core/io/files/input_file.h"
#include "core/metrics/stream_figures.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/run/replay.h"
#include "core/tuning/tuning.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::ptrdiff_t count_of_kind(const Run& run, LandmarkKind kind) {
  return std::ranges::count(run.last.landmarks, kind, &LandmarkEstimate::kind);
}

void expect_fair_nis(const Summary& summary, double tolerance) {
  for (const StreamFigures& stream : summary.streams) {
    ASSERT_TRUE(stream.mean_nis) << stream.name;
    EXPECT_NEAR(*stream.mean_nis / stream.degrees_of_freedom, 1, tolerance) << stream.name;
  }
}

TEST(Streams, PointsTagsAndWallsShareOneMap) {
  for (const char* kind : {"ekf", "iterated", "ukf"}) {
    SCOPED_TRACE(kind);
    const auto run = test::run_source(
        "fusion", overlay(test::with_a_wall_sensor(), {{"filter.kind", kind}, {"sim.laps", "1"}}));
    EXPECT_EQ(count_of_kind(*run, LandmarkKind::point), 21);
    EXPECT_EQ(count_of_kind(*run, LandmarkKind::tag), 8);
    EXPECT_EQ(count_of_kind(*run, LandmarkKind::wall), 4);
    const Summary summary = summarize(*run);
    EXPECT_LT(summary.position_rmse, 0.03);
    EXPECT_LT(summary.landmark_mean_error, 0.03);
    EXPECT_EQ(summary.streams.size(), 4U);
    expect_fair_nis(summary, 0.25);
  }
}

TEST(Streams, EveryVariantAndTaskFusesThem) {
  for (const Assignments& flags : std::vector<Assignments>{{{"filter.kind", "fej"}},
                                                           {{"filter.kind", "invariant"}},
                                                           {{"filter.update", "batch"}},
                                                           {{"filter.task", "localization"}}}) {
    SCOPED_TRACE(flags.begin()->second);
    const Summary summary = summarize(*test::run_source("fusion", flags));
    EXPECT_LT(summary.position_rmse, 0.2);
    expect_fair_nis(summary, 0.15);
  }
}

TEST(Streams, AVariantThatCannotTakeWallsIsRefusedUntilTheyAreSwitchedOff) {
  Assignments flags = overlay(test::with_a_wall_sensor(), {{"filter.kind", "fej"}, {"sim.steps", "20"}});
  EXPECT_THAT([&] { (void)test::experiment_of("fusion", flags); },
              ThrowsMessage<InputError>(HasSubstr("wall")));
  flags["sensor.walls.enabled"] = "false";
  EXPECT_EQ(count_of_kind(*test::run_source("fusion", flags), LandmarkKind::wall), 0);
}

TEST(Streams, TwoLidarsSeeTheSameLandmarks) {
  const auto run = test::run_source("fusion", {{"sensor.camera.kind", "range_bearing"},
                                               {"sim.camera.hide_ids", "true"},
                                               {"association.camera.new_gate", "0.9999999"}});
  EXPECT_EQ(run->last.landmarks.size(), 21U);
  expect_fair_nis(summarize(*run), 0.15);
}

TEST(Streams, ASwitchedOffStreamIsAsIfItWereNotThere) {
  Experiment both = test::experiment_of(
      "fusion", {{"sensor.camera.enabled", "false"}, {"sim.camera.sensor_period", "0.27"}});
  Experiment alone = both;
  alone.log = std::make_shared<Log>(only_stream(*both.log, 0));
  alone.traits = traits_of(*alone.log);
  const auto run = compute_run(both);
  EXPECT_TRUE(test::same_bits(run->last, compute_run(alone)->last));
  EXPECT_EQ(summarize(*run).streams.at(1).readings, 0U);
}

TEST(Streams, EachHasItsOwnMountingAndDelay) {
  const Assignments planted = {{"sim.camera.sensor_delay", "0.25"},
                               {"sim.camera.sensor_yaw", "20deg"},
                               {"filter.task", "localization"},
                               {"association.camera.gate_known", "true"}};
  const Assignments told = {{"sensor.camera.delay", "0.25"}, {"sensor.camera.yaw", "20deg"}};
  EXPECT_FALSE(summarize(*test::run_source("fusion", planted)).streams.at(1).mean_nis);
  expect_fair_nis(summarize(*test::run_source("fusion", overlay(planted, told))), 0.15);
}

TEST(Streams, TheFirstAnswersToItsNameAndToThePlainOne) {
  const Source source = open_source("fusion", {{"sensor.lidar.sigma_range", "0.3"}});
  EXPECT_EQ(resolve(source).number("sensor.sigma_range"), 0.3);
  EXPECT_EQ(resolve(source, {{"sensor.sigma_range", "0.4"}}).number("sensor.sigma_range"), 0.4);
  EXPECT_EQ(resolve(source).of_stream("camera").number("sensor.sigma_range"), 0.1);
  EXPECT_EQ(resolve(source).of_stream("camera").number("sensor.yaw"), 0);
}

TEST(Streams, AnUnknownNameIsRefusedWithThoseThatExist) {
  EXPECT_THAT(
      [] {
        (void)test::experiment_of("fusion", {{"sensor.rear.yaw", "1"}});
      },
      ThrowsMessage<InputError>(AllOf(HasSubstr("\"rear\""), HasSubstr("lidar, camera"))));
  EXPECT_THAT(
      [] {
        (void)test::experiment_of("fusion", {{"sensor.camera.yow", "1"}});
      },
      ThrowsMessage<InputError>(HasSubstr("sensor.camera.yaw")));
}

TEST(Streams, ATagAndAPointMayHaveTheSameId) {
  const auto run = test::run_source(
      "fusion", {{"sim.hide_ids", "false"}, {"sim.camera.landmarks", "1 0 4.6; 2 -7.2 6.4"}});
  EXPECT_EQ(count_of_kind(*run, LandmarkKind::point), 21);
  EXPECT_EQ(count_of_kind(*run, LandmarkKind::tag), 2);
  EXPECT_EQ(run->last.name_of(run->last.landmarks.back().id), "tag 2");
  EXPECT_LT(summarize(*run).landmark_mean_error, 0.2);
}

TEST(Streams, AnOverrideCountsSightingsOverTheWholeFrame) {
  const auto run = test::run_source("fusion", {{"sim.steps", "60"}});
  const std::span<const Decision> decisions = run->decisions_at(6);
  ASSERT_EQ(decisions.front().stream, 0);
  ASSERT_EQ(decisions.back().stream, 1);
  const auto changed = test::run_source(
      "fusion",
      {{"sim.steps", "60"}, {"debug.overrides", "6 " + std::to_string(decisions.size() - 1) + " drop"}});
  EXPECT_EQ(changed->decisions_at(6).back().reason, Reason::overridden);
  EXPECT_EQ(changed->decisions_at(6).front().outcome, Outcome::matched);
}

TEST(Streams, TheInspectorShowsEachStreamsOwnMatrices) {
  const auto run = test::run_source("fusion", {{"sim.steps", "70"}});
  const auto snapshot = Replay(run).snapshot(60, {.steps = true, .covariance = true});
  EXPECT_EQ(snapshot->belief.pose, run->frames[60].pose);
  std::map<std::string, Eigen::Index> rows_of_H;
  for (const Step& step : snapshot->steps) {
    if (step.phase == Phase::update)
      rows_of_H[step.title.substr(step.title.rfind(' ') + 1)] = step.find("H")->value.rows();
  }
  EXPECT_EQ(rows_of_H, (std::map<std::string, Eigen::Index>{{"gyro", 1}, {"(lidar)", 2}, {"(camera)", 3}}));
  EXPECT_EQ(snapshot->covariance->states.at(3).name, "gyro bias");
}

TEST(Streams, AMixedMapIsExportedWithItsKindsAndTheScenarioRepeatsTheRun) {
  const test::ScratchFolder folder;
  const Source source = open_source("fusion", overlay(test::with_a_wall_sensor(), {{"sim.steps", "50"}}));
  const Experiment experiment = prepare(source);
  const auto run = compute_run(experiment);
  export_run(*run, scenario_of(source, {}, experiment.traits), folder / "out");
  const std::string map = read_file(folder / "out/landmarks.csv");
  EXPECT_THAT(map, AllOf(testing::StartsWith("id,x,y,theta,r,alpha,cov_x_x,"), HasSubstr(",point\n"),
                         HasSubstr(",tag\n"), HasSubstr(",wall\n")));
  for (const std::string_view line : split(map, "\n")) EXPECT_EQ(std::ranges::count(line, ','), 15) << line;
  EXPECT_THAT(read_file(folder / "out/learned.csv"), testing::StartsWith("time,gyro.bias,sigma_gyro.bias,"));
  EXPECT_TRUE(test::same_bits(run->last, test::run_source((folder / "out/scenario.ini").string())->last));
}

TEST(Streams, TuningFitsTheNoiseOfEach) {
  Experiment experiment = test::experiment_of("fusion", {{"sim.laps", "1"}});
  const Parameters truth = experiment.parameters;
  experiment.parameters.apply(
      {{"sensor.sigma_range", "0.3"}, {"sensor.camera.sigma_tag_xy", "0.02"}, {"gyro.sigma", "0.05"}});
  Parameters fitted = experiment.parameters;
  fitted.apply(tune(experiment, {}).fitted);
  for (const char* name : {"sensor.sigma_range", "sensor.camera.sigma_tag_xy", "gyro.sigma"})
    EXPECT_NEAR(fitted.number(name) / truth.number(name), 1, 0.3) << name;
}

TEST(Streams, ADiagnosisNamesTheStreamThatItTested) {
  const FaultReport report = find_faults(test::experiment_of("fusion", {{"sensor.enabled", "false"},
                                                                        {"sim.camera.range_scale", "1.2"},
                                                                        {"filter.task", "localization"}}),
                                         {}, Thoroughness::opening);
  EXPECT_THAT(report.headline(),
              testing::AllOf(HasSubstr("wheels with camera"), testing::Not(HasSubstr("lidar"))));
  EXPECT_NEAR(parse_number(report.fixes().at("sensor.camera.range_scale")).value(), 1.2, 0.03);
}

TEST(Streams, AFixCountsByItsOwnSigma) {
  Log log = test::scripted_log({{}, {}});
  log.frames[0].gps = Point(1, 0);
  log.frames[0].gps_sigma = 0.1;
  log.frames[1].gps = Point(2, 0);
  log.frames[1].gps_sigma = 0.3;
  const Assignments flags = {
      {"start.sigma_xy", "1000"}, {"motion.sigma_distance", "0"}, {"motion.sigma_turn", "0"}};
  EXPECT_NEAR(compute_run(test::experiment_of(log, flags))->last.pose.x(), 1.1, 1e-6);
  EXPECT_NEAR(
      compute_run(test::experiment_of(log, overlay(flags, {{"gps.use_log_noise", "false"}})))->last.pose.x(),
      1.5, 1e-4);
}

}  // namespace
}  // namespace slamscope
