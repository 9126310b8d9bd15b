#include <random>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/misreadings.h"
#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/path_check.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/search/search.h"
#include "tests/core/checking/checking_exercise.h"

namespace slamscope::checking {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// No other filter here makes these faults, so the replica writes the estimate.
struct Handwork {
  explicit Handwork(const Assignments& flags = {}, const Assignments& own = {})
      : given(set_exercise(flags)),
        times(saved_as(given, own_path(given))),
        problem(changed_to(given, own), times, {}),
        theirs(problem.given) {}

  void bend(Stage place, int perturbation, double value) {
    theirs.perturbed_stage = place;
    theirs.number[Number::perturbation + perturbation] = value;
  }

  [[nodiscard]] std::vector<Pose> path() const {
    std::vector<Pose> poses;
    ReplayScorer(problem, all_rows, {}).replay(theirs, {all_rows}, [&](std::size_t, const Replayed& row) {
      poses.push_back(row.pose);
      return true;
    });
    return poses;
  }

  [[nodiscard]] CheckReport check() const { return check_filter(given, saved_as(given, path())); }

  Experiment given;
  EstimateTable times;
  PathProblem problem;
  FilterHypothesis theirs;
};

Assignments localizing() { return {{"filter.task", "localization"}}; }

TEST(CheckingSearch, NoiseThatDoesNotTurnIsNotTakenForAChoiceOfNoiseOnThePose) {
  Handwork work(localizing(), {{"sensor.sigma_range", "0.3"}});
  work.bend(Stage::predict_covariance, CovariancePerturbation::unturned, 1);
  const CheckReport report = work.check();
  EXPECT_EQ(report.ruling, Ruling::mistaken) << report.explanation;
  EXPECT_THAT(report.explanation, HasSubstr("noise that does not turn"));
}

TEST(CheckingSearch, NoiseInXAloneIsAFaultHoweverItGrowsWithTheStep) {
  for (const int noise : {Noise::pose, Noise::pose_by_dt, Noise::pose_by_dt2}) {
    Handwork lopsided(localizing());
    lopsided.theirs = lopsided.theirs.with(Choice::noise, noise);
    lopsided.theirs.number[Number::pose_noise + 1] = 0;
    const EstimateTable table = saved_as(lopsided.given, lopsided.path());
    const PathProblem problem(lopsided.given, table, {});
    ReplayScorer scorer(problem, all_rows, {});
    scorer.allow(1e6);
    EXPECT_EQ(simplest(scorer, lopsided.theirs, {all_rows}).perturbed_stage, Stage::predict_covariance)
        << noise;
  }
}

TEST(CheckingSearch, PerturbationsThatHardlyTurnOrCopyTheMidpointPlaceNothing) {
  const FilterHypothesis sound;
  EXPECT_EQ(bent_place(sound.with_slip(Stage::gain, GainPerturbation::gain, 1e-4)), Stage::none);
  EXPECT_EQ(bent_place(sound.with_slip(Stage::predict_mean, MeanPerturbation::swing, 0.499)), Stage::none);
  EXPECT_EQ(bent_place(sound.with_slip(Stage::predict_mean, MeanPerturbation::swing, 1)),
            Stage::predict_mean);
}

TEST(CheckingSearch, PlacesAFaultInPredictsCovarianceInPredict) {
  Handwork work(localizing());
  work.bend(Stage::predict_covariance, CovariancePerturbation::inflation, 0.2);
  const CheckReport report = work.check();
  EXPECT_EQ(report.place, "predict_covariance");
  EXPECT_EQ(report.gap_opens_in, Phase::predict);
  EXPECT_THAT(report.explanation, HasSubstr("a factor on F P Fᵀ"));
  EXPECT_THAT(report.mistakes, ElementsAre());
}

TEST(CheckingSearch, PlacesOneFaultAndNamesAnother) {
  Handwork work(localizing(), {{"sensor.sigma_range", "0.3"}});
  work.bend(Stage::gain, GainPerturbation::joseph_gain, -0.4);
  work.theirs.bug[Bug::no_sensor_offset] = 1;
  const CheckReport report = work.check();
  EXPECT_THAT(report.mistakes, ElementsAre("no_sensor_offset")) << report.explanation;
  EXPECT_EQ(report.place, "gain");
  EXPECT_THAT(report.explanation, HasSubstr("a factor on K"));
}

/// As from a slight fault that nothing here can copy.
EstimateTable jittered(const Handwork& work, double spike = 0) {
  std::mt19937 generator(1);
  std::uniform_real_distribution jitter(-3e-5, 3e-5);
  std::vector<Pose> poses = work.path();
  for (Pose& pose : poses) {
    for (double& value : pose) value += jitter(generator);
  }
  for (std::size_t i = 5; i < poses.size(); i += 15) poses[i].x() += spike;
  return saved_as(work.given, poses);
}

TEST(CheckingSearch, ABugThatComesCloseWithoutRepeatingThePathIsOnlyAGuess) {
  Handwork work(localizing());
  work.theirs.bug[Bug::no_sensor_offset] = 1;
  const CheckReport report = check_filter(work.given, jittered(work, 5e-3));
  EXPECT_EQ(report.ruling, Ruling::cannot_tell) << report.explanation;
  EXPECT_THAT(report.mistakes, ElementsAre());
  EXPECT_THAT(report.guesses, ElementsAre("no_sensor_offset"));
  EXPECT_EQ(report.largest_gap, std::nullopt);
  EXPECT_TRUE(report.wants_a_trace);
}

TEST(CheckingSearch, NoBugIsMadeUpForAPathThatNothingRepeats) {
  const Handwork work(localizing());
  const CheckReport report = check_filter(work.given, jittered(work));
  EXPECT_EQ(report.ruling, Ruling::cannot_tell) << report.explanation;
  EXPECT_THAT(report.mistakes, ElementsAre());
}

TEST(CheckingSearch, AMisreadingIsKnownByTheRatiosOfItsSigmas) {
  const Handwork work;
  const PathProblem& problem = work.problem;
  EXPECT_FALSE(nearest_misreading(problem.given, problem, 0.002));
  FilterHypothesis hypothesis = problem.given;
  hypothesis.number = misread(hypothesis.number, Bug::degrees_for_radians, DegreesForm::both_sigmas, problem);
  hypothesis = with_sigmas_scaled(hypothesis, 3, problem);
  const std::optional<Misreading> reading = nearest_misreading(hypothesis, problem, 0.002);
  ASSERT_TRUE(reading);
  EXPECT_EQ(reading->bug, hypothesis.with(Bug::degrees_for_radians, DegreesForm::both_sigmas).bug);
  hypothesis.number[Number::bearing] *= 1.01;
  EXPECT_FALSE(nearest_misreading(hypothesis, problem, 0.002));
}

TEST(CheckingSearch, AHeadingThatWindsOnIsNotTakenForDegrees) {
  const Handwork work;
  std::vector<Pose> poses = work.path();
  for (Pose& pose : poses) pose.z() += 4 * pi;
  const EstimateTable wound = saved_as(work.given, poses);
  EXPECT_FALSE(PathProblem(work.given, wound, {}).may_be_degrees);
  for (Pose& pose : poses) pose.z() = degrees(pose.z());
  const EstimateTable in_degrees = saved_as(work.given, poses);
  EXPECT_TRUE(PathProblem(work.given, in_degrees, {}).may_be_degrees);
}

TEST(CheckingSearch, APathThatSpinsFromTheGivenStartIsNotTakenForDegrees) {
  const Experiment given = changed_to(set_exercise(), {{"start.theta", "2"}});
  std::vector<Pose> poses = own_path(given);
  for (std::size_t i = 1; i < poses.size(); ++i) poses[i].z() = degrees(poses[i].z());
  const EstimateTable spun = saved_as(given, poses);
  EXPECT_FALSE(PathProblem(given, spun, {}).may_be_degrees);
  poses[0].z() = degrees(poses[0].z());
  const EstimateTable in_degrees = saved_as(given, poses);
  EXPECT_TRUE(PathProblem(given, in_degrees, {}).may_be_degrees);
}

TEST(CheckingSearch, LandmarkColumnsShowAMisplacedLandmark) {
  Handwork work;
  work.bend(Stage::new_landmark, LandmarkPerturbation::range_scale, 0.1);
  EstimateTable table = saved_as(work.given, work.path());
  table.landmark_ids = work.theirs.labels->ids;
  const EstimateTable columns = table;
  const PathProblem writer(work.given, columns, {});
  ReplayScorer(writer, all_rows, {})
      .replay(work.theirs, {all_rows, false, true}, [&](std::size_t, const Replayed& row) {
        table.extras.push_back({std::nullopt, Matrix3::Zero(), {row.landmarks.begin(), row.landmarks.end()}});
        return true;
      });
  const PathProblem problem(work.given, table, {});
  ReplayScorer scorer(problem, all_rows, {});
  // A row's pose owes nothing to the landmarks that it adds.
  const std::size_t by_poses = scorer.rows_held(problem.given, {all_rows, true});
  EXPECT_LT(scorer.rows_held(problem.given, {all_rows, true, true}), by_poses);
  EXPECT_TRUE(scorer.holds_throughout(work.theirs, {all_rows, true, true}));
  EXPECT_EQ(check_filter(work.given, table).place, "new_landmark");
}

}  // namespace
}  // namespace slamscope::checking
