#include <random>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/checking/bugs.h"
#include "core/checking/knobs.h"
#include "core/checking/misreadings.h"
#include "core/checking/number_fit.h"
#include "core/checking/report.h"
#include "core/checking/search.h"
#include "core/checking/survey.h"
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
        subject(changed_to(given, own), times, {}),
        theirs(subject.given) {}

  void bend(Place place, int knob, double value) {
    theirs.probe = place;
    theirs.number[Number::knob + knob] = value;
  }

  [[nodiscard]] std::vector<Pose> path() const {
    std::vector<Pose> poses;
    Judge(subject, all_rows, {}).replay(theirs, {all_rows}, [&](std::size_t, const Replayed& row) {
      poses.push_back(row.pose);
      return true;
    });
    return poses;
  }

  [[nodiscard]] CheckReport check() const { return check_filter(given, saved_as(given, path())); }

  [[nodiscard]] std::optional<RangeLimit> survey() const {
    const EstimateTable table = saved_as(given, path());
    const Subject handed_in(given, table, {});
    Judge judge(handed_in, all_rows, {});
    return survey_range_limit(judge, handed_in.given);
  }

  Experiment given;
  EstimateTable times;
  Subject subject;
  Theory theirs;
};

Assignments localizing() { return {{"filter.task", "localization"}}; }

TEST(CheckingSearch, NoiseThatDoesNotTurnIsNotTakenForAChoiceOfNoiseOnThePose) {
  Handwork work(localizing(), {{"sensor.sigma_range", "0.3"}});
  work.bend(Place::predict_covariance, SpreadKnob::unturned, 1);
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
    const Subject subject(lopsided.given, table, {});
    Judge judge(subject, all_rows, {});
    judge.allow(1e6);
    EXPECT_EQ(simplest(judge, lopsided.theirs, {all_rows}).probe, Place::predict_covariance) << noise;
  }
}

TEST(CheckingSearch, KnobsThatHardlyTurnOrCopyTheMidpointPlaceNothing) {
  const Theory sound;
  EXPECT_EQ(bent_place(sound.with_slip(Place::gain, GainKnob::gain, 1e-4)), Place::none);
  EXPECT_EQ(bent_place(sound.with_slip(Place::predict_mean, MeanKnob::swing, 0.499)), Place::none);
  EXPECT_EQ(bent_place(sound.with_slip(Place::predict_mean, MeanKnob::swing, 1)), Place::predict_mean);
}

TEST(CheckingSearch, PlacesAFaultInPredictsCovarianceInPredict) {
  Handwork work(localizing());
  work.bend(Place::predict_covariance, SpreadKnob::inflation, 0.2);
  const CheckReport report = work.check();
  EXPECT_EQ(report.place, "predict_covariance");
  EXPECT_EQ(report.gap_opens_in, Phase::predict);
  EXPECT_THAT(report.explanation, HasSubstr("a factor on F P Fᵀ"));
  EXPECT_THAT(report.mistakes, ElementsAre());
}

TEST(CheckingSearch, PlacesOneFaultAndNamesAnother) {
  Handwork work(localizing(), {{"sensor.sigma_range", "0.3"}});
  work.bend(Place::gain, GainKnob::joseph_gain, -0.4);
  work.theirs.bug[Bug::no_sensor_offset] = 1;
  const CheckReport report = work.check();
  EXPECT_THAT(report.mistakes, ElementsAre("no_sensor_offset")) << report.explanation;
  EXPECT_EQ(report.place, "gain");
  EXPECT_THAT(report.explanation, HasSubstr("a factor on K"));
}

/// As from a slight fault that nothing here can copy.
EstimateTable jittered(const Handwork& work, double spike = 0) {
  std::mt19937 dice(1);
  std::uniform_real_distribution jitter(-3e-5, 3e-5);
  std::vector<Pose> poses = work.path();
  for (Pose& pose : poses) {
    for (double& value : pose) value += jitter(dice);
  }
  for (std::size_t i = 5; i < poses.size(); i += 15) poses[i].x() += spike;
  return saved_as(work.given, poses);
}

TEST(CheckingSearch, ABugThatComesCloseWithoutRepeatingThePathIsNamedAsLikely) {
  Handwork work(localizing());
  work.theirs.bug[Bug::no_sensor_offset] = 1;
  const CheckReport report = check_filter(work.given, jittered(work, 5e-3));
  EXPECT_THAT(report.mistakes, ElementsAre("no_sensor_offset"));
  EXPECT_THAT(report.explanation,
              testing::AllOf(HasSubstr("Most likely no_sensor_offset"), HasSubstr("does not repeat it")));
}

TEST(CheckingSearch, NoBugIsMadeUpForAPathThatNothingRepeats) {
  const Handwork work(localizing());
  const CheckReport report = check_filter(work.given, jittered(work));
  EXPECT_EQ(report.ruling, Ruling::cannot_tell) << report.explanation;
  EXPECT_THAT(report.mistakes, ElementsAre());
}

TEST(CheckingSearch, TheRangeLimitShowsWhateverTheUpdateDoes) {
  Handwork work({{"filter.task", "localization"}, {"sim.steps", "600"}}, {{"sensor.sigma_range", "0.7"}});
  work.theirs = work.theirs.with(Choice::integration, Integration::arc).with(Bug::no_sensor_offset, 1);
  work.theirs.limit[0] = 2.5;
  const std::optional<RangeLimit> limit = work.survey();
  ASSERT_TRUE(limit);
  EXPECT_LE(limit->least, 2.5);
  EXPECT_EQ(limit->likeliest, 2.5);

  work.bend(Place::predict_mean, MeanKnob::distance, 0.1);
  EXPECT_FALSE(work.survey());
}

TEST(CheckingSearch, AMisreadingIsKnownByTheRatiosOfItsSigmas) {
  const Handwork work;
  const Subject& subject = work.subject;
  EXPECT_FALSE(nearest_misreading(subject.given, subject, 0.002));
  Theory theory = subject.given;
  theory.number = misread(theory.number, Bug::degrees_for_radians, DegreesForm::both_sigmas, subject);
  theory = with_sigmas_scaled(theory, 3, subject);
  const std::optional<Misreading> reading = nearest_misreading(theory, subject, 0.002);
  ASSERT_TRUE(reading);
  EXPECT_EQ(reading->bug, theory.with(Bug::degrees_for_radians, DegreesForm::both_sigmas).bug);
  theory.number[Number::bearing] *= 1.01;
  EXPECT_FALSE(nearest_misreading(theory, subject, 0.002));
}

TEST(CheckingSearch, AHeadingThatWindsOnIsNotTakenForDegrees) {
  const Handwork work;
  std::vector<Pose> poses = work.path();
  for (Pose& pose : poses) pose.z() += 4 * pi;
  const EstimateTable wound = saved_as(work.given, poses);
  EXPECT_FALSE(Subject(work.given, wound, {}).may_be_degrees);
  for (Pose& pose : poses) pose.z() = degrees(pose.z());
  const EstimateTable in_degrees = saved_as(work.given, poses);
  EXPECT_TRUE(Subject(work.given, in_degrees, {}).may_be_degrees);
}

TEST(CheckingSearch, APathThatSpinsFromTheGivenStartIsNotTakenForDegrees) {
  const Experiment given = changed_to(set_exercise(), {{"start.theta", "2"}});
  std::vector<Pose> poses = own_path(given);
  for (std::size_t i = 1; i < poses.size(); ++i) poses[i].z() = degrees(poses[i].z());
  const EstimateTable spun = saved_as(given, poses);
  EXPECT_FALSE(Subject(given, spun, {}).may_be_degrees);
  poses[0].z() = degrees(poses[0].z());
  const EstimateTable in_degrees = saved_as(given, poses);
  EXPECT_TRUE(Subject(given, in_degrees, {}).may_be_degrees);
}

TEST(CheckingSearch, LandmarkColumnsShowAMisplacedLandmark) {
  Handwork work;
  work.bend(Place::new_landmark, BirthKnob::range_scale, 0.1);
  EstimateTable table = saved_as(work.given, work.path());
  table.landmark_ids = work.theirs.labels->ids;
  const EstimateTable columns = table;
  const Subject writer(work.given, columns, {});
  Judge(writer, all_rows, {})
      .replay(work.theirs, {all_rows, false, true}, [&](std::size_t, const Replayed& row) {
        table.extras.push_back({std::nullopt, Matrix3::Zero(), {row.landmarks.begin(), row.landmarks.end()}});
        return true;
      });
  const Subject subject(work.given, table, {});
  Judge judge(subject, all_rows, {});
  // A row's pose owes nothing to the landmarks that it adds.
  const std::size_t by_poses = judge.rows_held(subject.given, {all_rows, true});
  EXPECT_LT(judge.rows_held(subject.given, {all_rows, true, true}), by_poses);
  EXPECT_TRUE(judge.holds_throughout(work.theirs, {all_rows, true, true}));
  EXPECT_EQ(check_filter(work.given, table).place, "new_landmark");
}

}  // namespace
}  // namespace slamscope::checking
