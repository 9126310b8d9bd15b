#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/checking/path/path_check.h"
#include "core/checking/path/replay/scorer.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope::checking {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

CheckReport check_student(const std::string& name, const Assignments& flags = {}) {
  const std::string log = name.starts_with("woods") ? "woods/dataset.npz" : name.substr(0, name.find('_'));
  return check_filter(test::experiment_of(test::real_data(log), flags),
                      read_estimate("tests/fixtures/students/" + name + ".csv"));
}

TEST(Students, CorrectFiltersAgreeAndTheirChoicesAreTold) {
  REQUIRE_REAL_DATA("woods");
  REQUIRE_REAL_DATA("freiburg");
  REQUIRE_REAL_DATA("ntnu");
  const auto choices_of = [](const CheckReport& report) {
    EXPECT_TRUE(report.agrees) << report.explanation;
    return report.choices;
  };
  EXPECT_THAT(choices_of(check_student("woods_predicts_first")),
              ElementsAre("also predicts at step 0", "updates in a batch"));
  EXPECT_THAT(choices_of(check_student("woods_range_limit")),
              ElementsAre("does not update at step 0", "updates in a batch", "ignores sightings beyond 5 m"));
  EXPECT_THAT(choices_of(check_student("freiburg_course_form")),
              ElementsAre("updates in a batch", HasSubstr("updates it by its first sighting"),
                          HasSubstr("variance of 1000 m²")));
  const Assignments stated = {{"motion.sigma_distance", "0.025"}, {"motion.sigma_turn", "0.37deg"},
                              {"sensor.sigma_range", "0.06"},     {"sensor.sigma_bearing", "1.2deg"},
                              {"association.method", "jcbb"},     {"association.match_gate", "0.99999"},
                              {"association.new_gate", "0.99999"}};
  EXPECT_THAT(choices_of(check_student("ntnu_two_sigmas", stated)),
              ElementsAre(HasSubstr("uses σ dy 0.02 m")));
}

// Another start nearly makes up for the missing first predict, and a search alone stays there.
TEST(Students, ChoicesThatMakeUpForEachOtherAreFoundTogether) {
  REQUIRE_REAL_DATA("freiburg");
  const Experiment given = test::experiment_of(test::real_data("freiburg"));
  EstimateTable estimate;
  for (const Frame& frame : given.log->frames)
    estimate.rows.push_back({frame.time, Pose::Zero(), 1e-6, Vector3::Constant(5e-7)});
  const EstimateTable times = estimate;
  const PathProblem problem(given, times, {});
  FilterHypothesis theirs = problem.given.with(Choice::first_predict, FirstPredict::skipped)
                                .with(Choice::order, Order::nearest_first)
                                .with(Choice::birth, Birth::vague_updated);
  std::fill_n(theirs.number.begin() + Number::start_sigma, 3, 0.1);
  theirs.number[Number::vague] = 10;
  ReplayScorer(problem, all_rows, {}).replay(theirs, {all_rows}, [&](std::size_t i, const Replayed& row) {
    estimate.rows[i].pose = (row.pose * 1e6).array().round() / 1e6;
    return true;
  });
  const CheckReport report = check_filter(given, estimate);
  EXPECT_EQ(report.ruling, Ruling::correct) << report.explanation;
  EXPECT_THAT(report.choices, testing::Contains(HasSubstr("variance of 100 m²")));
}

TEST(Students, TwoBugsAreBothNamed) {
  REQUIRE_REAL_DATA("woods");
  for (const char* name : {"woods_two_bugs", "woods_two_bugs_with_covariance"})
    EXPECT_THAT(check_student(name).mistakes, ElementsAre("jacobian_after_move", "noise_without_dt")) << name;
}

TEST(Students, ATypoIsFoundInItsEntryOfTheJacobian) {
  REQUIRE_REAL_DATA("freiburg");
  const CheckReport report = check_student("freiburg_typo");
  EXPECT_THAT(report.mistakes, ElementsAre("motion_jacobian"));
  EXPECT_EQ(report.gap_opens_in, Phase::predict);
  EXPECT_THAT(report.explanation,
              testing::AllOf(HasSubstr("∂y/∂θ has sin for cos"), HasSubstr("σ range 0.5 m")));
}

TEST(Students, ADivergenceIsToldWithWhereAndWhy) {
  REQUIRE_REAL_DATA("woods");
  const CheckReport report = check_student("woods_diverges");
  EXPECT_EQ(report.ruling, Ruling::diverges);
  EXPECT_EQ(report.diverges_at, 4U);
  EXPECT_THAT(report.mistakes, ElementsAre("gains_summed"));
}

}  // namespace
}  // namespace slamscope::checking
