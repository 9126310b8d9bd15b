#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/checking/mistakes.h"
#include "core/checking/path/path_check.h"
#include "tests/core/checking/checking_exercise.h"
#include "tests/support/dense_ekf.h"

namespace slamscope::checking {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Checking, RecoversChoicesSigmasAndStartAsSettingsThatRepeatThePath) {
  const Experiment given = set_exercise();
  const Experiment theirs = changed_to(given, {{"filter.update", "batch"},
                                               {"sensor.max_range", "5"},
                                               {"sensor.sigma_range", "0.3"},
                                               {"start.x", "0.25"}});
  const std::vector<Pose> path = own_path(theirs);
  const CheckReport report = check_filter(given, saved_as(given, path));
  EXPECT_EQ(report.ruling, Ruling::correct) << report.explanation;
  EXPECT_THAT(report.choices, ElementsAre("updates in a batch", "ignores sightings beyond 5 m",
                                          "starts at (0.25 m, 0 m, 0 rad)",
                                          "uses σ range 0.3 m (a guess at their common scale)"));
  EXPECT_LT((own_path(changed_to(given, report.reproduced_by)).back() - path.back()).norm(), 1e-6);
}

TEST(Checking, GuessesTheScaleThatMakesTheSigmasRoundAndNotOneThatMakesThemHuge) {
  const Experiment given = set_exercise({{"filter.task", "localization"}});
  const Experiment theirs = changed_to(given, {{"motion.sigma_v", "0.26"},
                                               {"motion.sigma_omega", "0.027"},
                                               {"sensor.sigma_range", "0.19"},
                                               {"sensor.sigma_bearing", "0.018"}});
  const CheckReport report = check_filter(given, saved_as(given, own_path(theirs), 1e-9));
  EXPECT_THAT(report.choices, testing::Contains(HasSubstr("σ range 0.19 m")));
}

TEST(Checking, NamesTwoBugsOnTopOfAChoiceAndShowsTheFirstDifference) {
  const Experiment given = set_exercise();
  const Experiment correct = changed_to(given, {{"filter.update", "batch"}});
  const std::vector<Pose> theirs =
      test::DenseEkf(changed_to(correct, {{"sensor.offset", "0"}}), "jacobian_after_move").poses;
  const CheckReport report = check_filter(given, saved_as(given, theirs));
  EXPECT_THAT(report.mistakes, ElementsAre("jacobian_after_move", "no_sensor_offset")) << report.explanation;
  const std::vector<Pose> ours = own_path(correct);
  ASSERT_TRUE(report.first_difference);
  EXPECT_LT((report.first_difference->ours - ours[report.first_difference->frame]).norm(), 1e-9);
  double largest = 0;
  for (std::size_t i = 0; i < ours.size(); ++i)
    largest = std::max(largest, (ours[i] - theirs[i]).head<2>().norm());
  EXPECT_NEAR(*report.largest_gap, largest, 1e-5);
}

TEST(Checking, NamesSwappedNoiseByTheSigmasThatItLeaves) {
  const Experiment given = set_exercise();
  const Parameters& p = given.parameters;
  const Experiment theirs = changed_to(given, {{"motion.sigma_v", p.text("sensor.sigma_range")},
                                               {"motion.sigma_omega", p.text("sensor.sigma_bearing")},
                                               {"sensor.sigma_range", p.text("motion.sigma_v")},
                                               {"sensor.sigma_bearing", p.text("motion.sigma_omega")}});
  const CheckReport report = check_filter(given, saved_as(given, own_path(theirs)));
  EXPECT_THAT(report.mistakes, ElementsAre("q_and_r_swapped")) << report.explanation;
  EXPECT_EQ(report.likely_mistake, std::nullopt);  // which is always a value of filter.mistake
}

TEST(Checking, CannotTellFromFewOrCoarseRows) {
  const Experiment given = set_exercise();
  EstimateTable few = saved_as(given, own_path(given));
  few.rows.resize(8);
  for (const EstimateTable& table : {few, saved_as(given, own_path(given), 0.01)}) {
    const CheckReport report = check_filter(given, table);
    EXPECT_EQ(report.ruling, Ruling::cannot_tell);
    EXPECT_FALSE(report.agrees);
    EXPECT_THAT(report.explanation, HasSubstr("Save time, x, y and theta at every step"));
  }
}

TEST(Checking, APathThatEndsInNanDiverges) {
  const Experiment given = set_exercise();
  for (const std::size_t first : {40U, 0U}) {
    EstimateTable table = saved_as(given, own_path(given));
    for (std::size_t i = first; i < table.rows.size(); ++i) table.rows[i].pose.setConstant(std::nan(""));
    const CheckReport report = check_filter(given, table);
    EXPECT_EQ(report.ruling, Ruling::diverges);
    EXPECT_EQ(report.diverges_at, first);
    EXPECT_EQ(report.first_divergent_frame, first);
  }
}

TEST(Checking, ReadsRowsWithoutTimesAndHeadingsInDegrees) {
  const Experiment given = set_exercise();
  EstimateTable table = saved_as(given, own_path(given));
  table.has_times = false;
  table.rows.erase(table.rows.begin());
  for (TrajectoryRow& row : table.rows) {
    row.pose.z() = degrees(row.pose.z());
    row.rounding.z() = degrees(row.rounding.z());
  }
  const CheckReport report = check_filter(given, table);
  EXPECT_TRUE(report.agrees) << report.explanation;
  EXPECT_THAT(report.choices, testing::Contains("saves headings in degrees"));
}

TEST(Checking, ReadsAPathInMillimetres) {
  const Experiment given = set_exercise();
  std::vector<Pose> path = own_path(given);
  for (Pose& pose : path) pose.head<2>() *= 1000;
  const CheckReport report = check_filter(given, saved_as(given, path));
  EXPECT_TRUE(report.agrees) << report.explanation;
  EXPECT_THAT(report.explanation, HasSubstr("in millimetres"));
}

TEST(Checking, PassesOverAFewRowsBetweenFrames) {
  const Experiment given = set_exercise();
  EstimateTable table = saved_as(given, own_path(given));
  TrajectoryRow stray = table.rows[20];
  stray.time = (stray.time + table.rows[21].time) / 2;
  table.rows.insert(table.rows.begin() + 21, stray);
  const CheckReport report = check_filter(given, table);
  EXPECT_TRUE(report.agrees) << report.explanation;
  EXPECT_THAT(report.explanation, HasSubstr("Not compared: 1 row"));
}

TEST(Checking, ACourseCanAllowAMistakeInAPath) {
  const Experiment given = set_exercise({{"check.allow", "jacobian_after_move"}});
  const CheckReport report =
      check_filter(given, saved_as(given, test::DenseEkf(given, "jacobian_after_move").poses));
  EXPECT_TRUE(report.agrees) << report.explanation;
  EXPECT_THAT(report.explanation, HasSubstr("The course allows this"));
}

TEST(Checking, FitsTheSigmasOfAFilterThatOnlySlamscopesOwnCanReplay) {
  const Experiment given = set_exercise({{"filter.kind", "ukf"}, {"filter.task", "localization"}});
  const CheckReport report =
      check_filter(given, saved_as(given, own_path(changed_to(given, {{"sensor.sigma_range", "0.3"}}))));
  EXPECT_TRUE(report.agrees) << report.explanation;
  EXPECT_NEAR(std::stod(report.reproduced_by.at("sensor.sigma_range")), 0.3, 1e-3);
}

TEST(Checking, AgreesOnWallsFoundInScans) {
  const Experiment given = test::experiment_of("room", {{"sim.steps", "40"}});
  const CheckReport report = check_filter(given, saved_as(given, own_path(given)));
  EXPECT_TRUE(report.agrees) << report.explanation;
}

TEST(Checking, ProgressOnlyRisesAndCanCancel) {
  const Experiment given = set_exercise();
  const EstimateTable table = saved_as(given, test::DenseEkf(given, "jacobian_after_move").poses);
  std::vector<double> fractions;
  (void)check_filter(given, table, Progress([&](double fraction) {
                       fractions.push_back(fraction);
                       return true;
                     }));
  EXPECT_TRUE(std::is_sorted(fractions.begin(), fractions.end()));
  EXPECT_EQ(fractions.back(), 1);
  EXPECT_THROW((void)check_filter(given, table, Progress([](double fraction) { return fraction == 0; })),
               Cancelled);
}

TEST(Checking, EveryFormOfEveryBugHasASentence) {
  for (int id = 0; id < Bug::count; ++id) {
    const auto bug = static_cast<Bug::Id>(id);
    for (int form = 1; form <= form_count(bug); ++form)
      EXPECT_THAT(describe(bug, form), testing::EndsWith(".")) << name_of(bug);
    EXPECT_EQ(is_a_setting(bug, 1), id < 8) << name_of(bug);
  }
}

}  // namespace
}  // namespace slamscope::checking
