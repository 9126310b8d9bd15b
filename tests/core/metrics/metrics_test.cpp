#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/metrics/monte_carlo.h"
#include "core/metrics/verdict.h"
#include "core/platform/input_error.h"
#include "core/tuning/tuning.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

using test::experiment_of;

TEST(Summary, FiguresFollowFromTheirDefinitions) {
  Log log = test::scripted_log({{{{1, 0, 0}, 1}}, {{{1, pi / 2, 0}, 2}}}, 1, 0);
  log.frames[0].truth = Pose(1, 3, 0.1);
  log.frames[1].truth = Pose(2, 4, -0.3);
  log.frames[0].gps = Point(7, 7);
  log.frames[1].gps = Point(7, 10);
  log.landmarks = {{1, {2, 1, 0}}, {2, {2, 4, 0}}};
  const Summary summary = summarize(*compute_run(experiment_of(log, {{"gps.enabled", "false"}})));
  EXPECT_NEAR(*summary.position_mean_error, 3.5, 1e-12);
  EXPECT_NEAR(*summary.position_rmse, std::sqrt(12.5), 1e-12);
  EXPECT_NEAR(*summary.heading_mean_error, 0.2, 1e-12);
  EXPECT_NEAR(*summary.landmark_mean_error, 2, 1e-12);
  EXPECT_NEAR(*summary.landmark_error_std, 1, 1e-12);
  EXPECT_NEAR(*summary.landmark_aligned_rmse, 1, 1e-12);
  EXPECT_NEAR(*summary.gps_aligned_rmse, 1, 1e-12);
  EXPECT_EQ(summary.fresh, 2);
  EXPECT_EQ(summary.mean_nis, std::nullopt);
}

Experiment believing(const Experiment& experiment, double factor) {
  Experiment changed = experiment;
  for (const std::string& name : tunable_parameters(experiment))
    changed.parameters.set_number(name, factor * experiment.parameters.number(name));
  return changed;
}

TEST(Diagnosis, TellsConsistentFromOverconfidentAndCautiousWithOrWithoutTruth) {
  const Experiment experiment = experiment_of("localization");
  for (const bool use_truth : {true, false}) {
    EXPECT_EQ(diagnose(*compute_run(experiment), use_truth).verdict, Verdict::consistent);
    EXPECT_EQ(diagnose(*compute_run(believing(experiment, 0.3)), use_truth).verdict, Verdict::overconfident);
    EXPECT_EQ(diagnose(*compute_run(believing(experiment, 3)), use_truth).verdict, Verdict::cautious);
  }
}

TEST(Diagnosis, NamesTheReadingWhoseSigmaIsTooSmall) {
  Experiment experiment = experiment_of("localization");
  experiment.parameters.set("sensor.sigma_range", "0.04");
  EXPECT_THAT(diagnose(*compute_run(experiment), false).explanation,
              testing::HasSubstr("most of all in range"));
}

TEST(Diagnosis, KeepsItsFiguresForTheDetailsAndAdvisesOnlyIfSomethingIsWrong) {
  const Experiment sound = experiment_of("localization");
  const Diagnosis wrong = diagnose(*compute_run(believing(sound, 0.3)), false);
  EXPECT_THAT(wrong.explanation, testing::Not(testing::ContainsRegex("NIS|[0-9]")));
  EXPECT_THAT(wrong.details, testing::HasSubstr("The mean NIS is"));
  EXPECT_THAT(wrong.advice, testing::HasSubstr("Tune the noise"));
  EXPECT_EQ(diagnose(*compute_run(sound), false).advice, "");
}

TEST(MonteCarlo, GivesTheSameBitsForAnyThreadCountAndSplitsBySeed) {
  const Source source = open_source("slam", {{"sim.steps", "100"}, {"sim.seed", "5"}});
  const Study alone = run_study(source, {}, {.trials = 12, .threads = 1});
  const Study together = run_study(source, {}, {.trials = 12, .threads = 5});
  EXPECT_EQ(to_csv({{}, {}, {alone}}), to_csv({{}, {}, {together}}));
  EXPECT_EQ(alone.average_nees, together.average_nees);
  const Study part = run_study(source, {{"sim.seed", "15"}}, {.trials = 2});
  EXPECT_EQ(part.trials[1].summary.final_pose, alone.trials[11].summary.final_pose);
  EXPECT_NE(alone.trials[0].summary.final_pose, alone.trials[1].summary.final_pose);
}

TEST(MonteCarlo, IntervalsUseStudentsTAndLeaveOutFailedTrials) {
  Study study;
  for (const double rmse : {1.0, 2.0, 3.0, 100.0}) study.trials.emplace_back().summary.position_rmse = rmse;
  study.trials.back().failure = Failure{};
  const Statistic statistic = *study.statistic(metrics().front());
  EXPECT_DOUBLE_EQ(statistic.mean, 2);
  EXPECT_NEAR(statistic.confidence.high, 2 + 4.3027 / std::sqrt(3), 1e-3);
}

TEST(MonteCarlo, ASweepRepeatsTheStudyAtEachValueAndCanBeCancelled) {
  const Source source = open_source("slam", {{"sim.steps", "200"}});
  const std::vector<double> values = spread_values(parameter("motion.sigma_turn"), {0.001, 0.1}, 3);
  EXPECT_NEAR(values[1], 0.01, 1e-12);
  const Sweep sweep = run_sweep(source, {}, "motion.sigma_turn", values, {.trials = 8});
  EXPECT_GT(sweep.studies[2].statistic(metrics().front())->mean,
            2 * sweep.studies[0].statistic(metrics().front())->mean);
  EXPECT_THROW((void)run_study(source, {}, {.progress = Progress([](double done) { return done < 0.1; })}),
               Cancelled);
}

TEST(Tuning, InnovationsRecoverTheNoiseFromTenTimesTooHighOrTooLow) {
  const Experiment experiment = experiment_of(
      "localization", {{"sim.report", "all"}, {"sensor.max_range", "6"}, {"sim.steps", "1500"}});
  for (const auto& [factor, method] :
       {std::pair{10.0, "known"}, {0.1, "known"}, {10.0, "hungarian"}, {0.1, "hungarian"}}) {
    SCOPED_TRACE(method);
    Experiment start = believing(experiment, factor);
    start.parameters.set("association.method", method);
    const Tuning tuning = tune(start, {.objective = Objective::innovation});
    const auto ratio = [&](const char* name) {
      return tuning.after->parameters().number(name) / experiment.parameters.number(name);
    };
    EXPECT_NEAR(ratio("sensor.sigma_range"), 1, 0.15) << factor;
    EXPECT_NEAR(ratio("sensor.sigma_bearing"), 1, 0.15) << factor;
    EXPECT_NEAR(ratio("motion.sigma_distance"), 1, 0.3) << factor;
    EXPECT_NEAR(ratio("motion.sigma_turn"), 1, 0.3) << factor;
  }
}

TEST(Tuning, DiscardingSightingsNeverLowersTheCost) {
  const Experiment experiment = experiment_of("localization", {{"association.method", "nearest"}});
  const double fair = objective_cost(*compute_run(experiment), Objective::innovation);
  for (const double factor : {0.5, 0.1, 0.001}) {
    const auto gated = compute_run(believing(experiment, factor));
    EXPECT_GT(summarize(*gated).discarded, 20);
    EXPECT_GT(objective_cost(*gated, Objective::innovation), fair);
  }
}

TEST(Tuning, ItsChangesLeaveALinkedSimulatorsLogAsItWas) {
  const Source source = open_source("localization", {{"sim.steps", "200"}});
  const Tuning tuning = tune(prepare(source), {.parameters = {"sensor.sigma_range"}});
  EXPECT_LT(tuning.cost_after, tuning.cost_before);
  EXPECT_TRUE(test::same_bits(compute_run(prepare(source, tuning.changes))->last, tuning.after->last));
  EXPECT_THROW((void)tune(prepare(source), {.parameters = {"start.x"}}), InputError);
}

TEST(Tuning, TheGridIsLowestAtTheTrueNoise) {
  const Eigen::MatrixXd costs = objective_grid(experiment_of("localization"), Objective::innovation,
                                               {"sensor.sigma_range", {0.01, 0.03, 0.1, 1}},
                                               {"motion.sigma_distance", {0.002, 0.02, 0.2}});
  EXPECT_EQ(costs.minCoeff(), costs(1, 2));
}

}  // namespace
}  // namespace slamscope
