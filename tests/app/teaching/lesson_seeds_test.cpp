// A lesson's figures are those of one seed. What it concludes from them must hold on most others.
#include <gtest/gtest.h>

#include "core/math/ellipse.h"
#include "core/metrics/summary.h"
#include "core/metrics/verdict.h"
#include "core/parameters/text.h"
#include "core/smoothing/smoother.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

constexpr int lesson_seeds = 20;

using LessonFigure = std::function<double(const Run&)>;

/// Of "scenario name=value …", for each seed.
std::vector<double> over_seeds(const std::string& stage, const LessonFigure& figure) {
  const std::vector<std::string_view> words = split(stage, " ");
  Assignments flags;
  for (const std::string_view word : std::span(words).subspan(1))
    flags.emplace(word.substr(0, word.find('=')), word.substr(word.find('=') + 1));
  std::vector<double> values;
  for (int seed = 101; seed < 101 + lesson_seeds; ++seed) {
    flags["sim.seed"] = std::to_string(seed);
    values.push_back(figure(*test::run_source(std::string(words[0]), flags)));
  }
  return values;
}

double mean_over_seeds(const std::string& stage, const LessonFigure& figure) {
  double sum = 0;
  for (const double value : over_seeds(stage, figure)) sum += value;
  return sum / lesson_seeds;
}

LessonFigure summary_figure(const char* key) {
  return [key](const auto& run) { return metric(key).of(summarize(run)).value(); };
}

double reach_at(const Run& run, std::size_t frame) {
  return covariance_ellipse(run.frames.at(frame).covariance.topLeftCorner<2, 2>()).major;
}

/// The mean with `change` is between `least` and `most` times that without.
void expect_ratio(const std::string& stage, const std::string& change, const LessonFigure& figure,
                  double least, double most) {
  const double ratio = mean_over_seeds(stage + " " + change, figure) / mean_over_seeds(stage, figure);
  EXPECT_TRUE(ratio > least && ratio < most) << stage << " with " << change << ": " << ratio;
}

void expect_mostly(const std::string& stage, Verdict verdict) {
  EXPECT_GE(mean_over_seeds(stage, [&](const auto& run) { return diagnose(run).verdict == verdict ? 1 : 0; }),
            0.7)
      << stage;
}

const LessonFigure lesson_rmse = summary_figure("position_rmse");
const LessonFigure lesson_nees = summary_figure("mean_nees");
const LessonFigure lesson_nis = summary_figure("mean_nis");

TEST(LessonSeeds, DriftUpdatesMappingAndLoops) {
  expect_ratio(
      "localization filter.task=odometry", "motion.sigma_turn=0",
      [](const auto& run) { return reach_at(run, 1000); }, 0, 0.3);
  expect_ratio("localization", "filter.task=odometry", lesson_rmse, 8, 40);
  expect_ratio(
      "mapping", "sim.steps=550", [](const auto& run) { return run.last.find(4)->covariance.trace(); }, 4,
      100);
  expect_mostly("demo", Verdict::consistent);
  expect_mostly("demo filter.mistake=no_pose_term_in_new_landmark", Verdict::overconfident);
  expect_ratio("demo", "filter.mistake=no_pose_term_in_new_landmark", lesson_rmse, 1, 10);
}

TEST(LessonSeeds, TuningAndAssociation) {
  const std::string sure_sensor = "sensor.sigma_range=0.01 sensor.sigma_bearing=0.1deg";
  const std::string sure_of_both = sure_sensor + " motion.sigma_distance=0.002 motion.sigma_turn=0.05deg";
  expect_ratio("localization sim.link=false", sure_sensor, lesson_rmse, 1.3, 10);
  expect_ratio("localization sim.link=false", sure_of_both, lesson_rmse, 0.95, 1.05);
  expect_ratio("localization sim.link=false", sure_of_both, lesson_nees, 50, 200);
  const LessonFigure wrong = [](const auto& run) { return summarize(run).wrong.value(); };
  EXPECT_GT(mean_over_seeds("clutter association.method=nearest", wrong),
            2 * mean_over_seeds("clutter association.method=jcbb", wrong));
  expect_ratio("clutter association.method=jcbb", "map.confirm=1", summary_figure("landmarks"), 1.4, 3);
}

TEST(LessonSeeds, HalfSightingsWallsAndTags) {
  expect_ratio("bearing-only", "sensor.initialization=simple", lesson_rmse, 1.5, 20);
  expect_ratio("range-only", "sensor.initialization=simple", lesson_rmse, 1.3, 20);
  expect_ratio("room sim.steps=150", "filter.task=odometry", lesson_rmse, 5, 1000);
  const LessonFigure tag_error = summary_figure("landmark_mean_error");
  EXPECT_GT(mean_over_seeds("tags-double-square", tag_error),
            0.7 * mean_over_seeds("tags-square", tag_error));
  expect_ratio("tags-square", "sensor.fov=180deg", tag_error, 0, 0.85);
}

TEST(LessonSeeds, LinearizationAndMistakes) {
  EXPECT_GT(mean_over_seeds("inconsistency", lesson_nees), 8);
  EXPECT_GT(mean_over_seeds("inconsistency filter.kind=ukf", lesson_nees), 8);
  EXPECT_LT(mean_over_seeds("inconsistency filter.kind=invariant", lesson_nees), 4.5);
  EXPECT_GE(mean_over_seeds("inconsistency filter.kind=fej",
                            [](const auto& run) { return lesson_nees(run) < 7.5 ? 1 : 0; }),
            0.8);
  expect_mostly("demo sensor.fov=360deg filter.mistake=no_angle_wrap", Verdict::overconfident);
  expect_mostly("demo sensor.fov=360deg filter.mistake=sigma_as_variance", Verdict::cautious);
  expect_mostly("demo sensor.fov=360deg filter.mistake=jacobian_after_move", Verdict::consistent);
}

TEST(LessonSeeds, CalibrationClocksAndSmoothing) {
  const std::string askew = "faulty-robot sim.sensor_delay=0";
  expect_ratio(askew, "motion.sigma_distance=0.05 motion.sigma_turn=3deg sensor.sigma_bearing=3deg",
               lesson_rmse, 0.6, 1);
  expect_ratio(askew, "sensor.yaw=8deg motion.turn_scale=1.12", lesson_rmse, 0, 0.1);
  const std::string late = "faulty-robot sim.sensor_yaw=0 sim.turn_scale=1";
  EXPECT_LT(mean_over_seeds(late, lesson_nis), 4);
  expect_ratio(late, "sensor.delay=0.3", lesson_rmse, 0, 0.1);
  expect_ratio(late, "sensor.delay=-0.3", lesson_rmse, 1.8, 2.2);
  EXPECT_LT(
      mean_over_seeds("demo", [](const auto& run) { return smooth(run).summary.position_rmse.value(); }),
      mean_over_seeds("demo", lesson_rmse) / 2);
}

}  // namespace
}  // namespace slamscope
