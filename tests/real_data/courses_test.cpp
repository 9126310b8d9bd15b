// Course and lab logs as their owners keep them, against what a conversion by hand reaches.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/experiment/open_log.h"
#include "core/metrics/summary.h"
#include "core/tuning/tuning.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

constexpr double leeway = 1.15;

Experiment course(const std::string& name, const Assignments& flags = {}) {
  return prepare(open_source(test::real_data("courses/" + name), flags));
}

Summary course_summary(const std::string& name, const Assignments& flags = {}) {
  const auto run = compute_run(course(name, flags));
  EXPECT_FALSE(run->failure) << name;
  return summarize(*run);
}

Summary tuned_summary(const Experiment& experiment) {
  return summarize(*tune(experiment, {.objective = default_objective(experiment)}).after);
}

TEST(Courses, EachReachesItsFigureWithNoFlags) {
  REQUIRE_REAL_DATA("courses");
  for (const auto& [name, rmse] :
       {std::pair{"udacity", 0.12}, {"plaza", 4.0}, {"lego", 0.081}, {"graphs/cityTrees10000.txt", 1.70}})
    EXPECT_LT(course_summary(name).position_rmse.value(), leeway * rmse) << name;
  EXPECT_LT(course_summary("canterbury").position_median_error.value(), leeway * 0.086);
  EXPECT_LT(course_summary("sapienza/dataset_point.g2o").landmark_aligned_rmse.value(), leeway * 0.0014);
  EXPECT_EQ(course_summary("graphs/example.graph").landmarks, 24);
  EXPECT_NEAR(course_summary("coursera").mean_nis.value(), 1.32, 0.01);
  EXPECT_EQ(course_summary("carmen").frames, 910U);
  EXPECT_LT(course_summary("rostopic").final_pose.head<2>().norm(), 0.2) << "it ends where it began";
}

TEST(Courses, ThoseWithAMapOfTheirOwnTakeIt) {
  REQUIRE_REAL_DATA("courses");
  const auto map = [](const char* name) {
    return Assignments{{"import.map", test::real_data("courses/kth") / name}};
  };
  EXPECT_LT(course_summary("kth/so_o3_ie.txt", map("map_o3.txt")).position_rmse.value(), leeway * 0.006);
  EXPECT_LT(
      tuned_summary(course("kth/so_pb_10_outlier.txt", map("map_pent_big_10.txt"))).position_rmse.value(),
      leeway * 0.082);
  const test::ScratchFolder folder;
  EXPECT_LT(
      course_summary("cmu", {{"import.map", folder.write("map.txt", "3 6\n3 12\n7 8\n7 14\n11 6\n11 12\n")}})
          .landmark_mean_error.value(),
      leeway * 0.021);
}

TEST(Courses, BearingsAloneReachTheirFigureOnceTuned) {
  REQUIRE_REAL_DATA("courses/sapienza");
  const Summary summary = tuned_summary(course("sapienza/slam2D_bearing_only_initial_guess.g2o"));
  EXPECT_LT(summary.position_rmse.value(), leeway * 0.59);
  EXPECT_LT(summary.landmark_aligned_rmse.value(), leeway * 0.15);
}

}  // namespace
}  // namespace slamscope
