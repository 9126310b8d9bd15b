#include "core/smoothing/smoother.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/math/pose.h"
#include "core/parameters/text.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

TEST(Smoother, ReachesTheDueChiSquareWithEveryKindOfModel) {
  for (const auto& [name, flags] : std::vector<std::pair<std::string, Assignments>>{
           {"slam", {}},
           {"localization", {}},
           {"mapping", {}},
           {"tags-square", {}},
           {"room", {{"sim.steps", "150"}}},
           {"bearing-only", {}},
           {"slam", {{"sim.robot", "differential"}, {"sensor.offset", "0.4"}}}}) {
    const auto run = test::run_source(name, flags);
    const Smoothed smoothed = smooth(*run);
    EXPECT_TRUE(smoothed.converged) << name;
    EXPECT_NEAR(smoothed.chi2 / static_cast<double>(smoothed.degrees_of_freedom), 1, 0.3) << name;
    EXPECT_LE(smoothed.summary.position_rmse.value(), 1.3 * summarize(*run).position_rmse.value()) << name;
  }
}

TEST(Smoother, SharesACorrectionOutAlongThePathAndSaysWhereItAddedNoise) {
  // Four steps of 1 m, and then a landmark that was 10 m away is 5.6 m away: each step was 1.1 m.
  const auto run = compute_run(test::experiment_of(
      test::scripted_log({{{{9, 0, 0}, 1}}, {}, {}, {}, {{{4.6, 0, 0}, 1}}}, 1),
      {{"sensor.sigma_range", "0.0001"}, {"motion.sigma_turn", "0"}, {"motion.sigma_distance", "0.2"}}));
  const Smoothed smoothed = smooth(*run);
  for (std::size_t i = 1; i < smoothed.path.size(); ++i)
    EXPECT_NEAR(smoothed.path[i].x() - smoothed.path[i - 1].x(), 1.1, 1e-4);
  EXPECT_NEAR(smoothed.chi2, 1, 1e-3);
  EXPECT_THAT(join(smoothed.notes, " "), testing::HasSubstr("Where odometry has no noise"));
}

TEST(Smoother, WithNothingSeenItIsOdometryInEitherAxes) {
  const test::ScratchFolder folder;
  const auto log = folder.write("a.csv", "time,vx,vy,omega\n0,1,0,1\n1,1,0.5,1\n2,1,0,1\n3,0,1,0\n");
  for (const char* axes : {"robot", "world"})
    EXPECT_LT(smooth(*test::run_source(log, {{"motion.frame", axes}, {"start.theta", "1"}})).gap_rmse, 1e-9)
        << axes;
}

TEST(Smoother, LeavesOutWildSightingsThatRuinTheFilter) {
  const auto run = test::run_source("slam", {{"sim.outliers", "0.05"}});
  const Smoothed smoothed = smooth(*run);
  EXPECT_GT(summarize(*run).position_rmse.value(), 2);
  EXPECT_LT(smoothed.summary.position_rmse.value(), 0.5);
  EXPECT_NEAR(static_cast<double>(smoothed.outliers), 0.05 * static_cast<double>(run->decisions.size()), 12);
}

TEST(Smoother, SaysWhenItHasNotConvergedAndCanBeCancelled) {
  const auto run = test::run_source("bearing-only");
  const Smoothed hurried = smooth(*run, {}, 1);
  EXPECT_FALSE(hurried.converged);
  EXPECT_THAT(hurried.notes.at(0), testing::HasSubstr("did not converge"));
  EXPECT_THROW(std::ignore = smooth(*run, Progress([](double done) { return done < 0.2; })), Cancelled);
}

TEST(Smoother, AgreesWithAnIndependentSolverOnTwoGraphs) {
  REQUIRE_REAL_DATA("courses/graphs");
  for (const auto& [name, chi2, pose] :
       {std::tuple{"courses/graphs/cityTrees10000.txt", 8668.9, Pose(49.000, 50.071, 1.608)},
        {"victoria_park/known_ids", 6183.9, Pose(-13.964, 0.565, 3.042)}}) {
    const Smoothed smoothed = smooth(*test::run_source(test::real_data(name)));
    EXPECT_NEAR(smoothed.chi2, chi2, chi2 / 1000);
    EXPECT_LT(pose_difference(smoothed.path.back(), pose).norm(), 0.02) << name;
  }
}

}  // namespace
}  // namespace slamscope
