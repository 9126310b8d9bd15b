#include "core/math/point_matching.h"

#include <gtest/gtest.h>

#include "core/math/pose.h"
#include "core/math/pose_solver.h"
#include "core/math/statistics.h"
#include "core/sim/random.h"

namespace slamscope {
namespace {

TEST(PointMatching, FindsTheSimilarityDespiteAStrayPoint) {
  for (int seed = 0; seed < 20; ++seed) {
    sim::Random random(seed, sim::Stream::landmark);
    const bool rigid = seed % 2 == 0;
    const Similarity truth{seed % 4 == 1, rigid ? 1 : 1.2, {3, -8, random.uniform(-pi, pi)}};
    std::vector<LabelledPoint> points;
    std::vector<LabelledPoint> reference;
    for (int i = 0; i < 12; ++i) {
      const double x = random.uniform(-10, 10);
      points.push_back({{x, random.uniform(-10, 10)}});
      if (i != 1) reference.push_back({truth.of_point(points.back().position)});
    }
    const auto match = match_point_sets(points, reference, {0.05, rigid ? 1 : 1.5, !rigid});
    ASSERT_TRUE(match);
    EXPECT_EQ(match->inliers, 11U);
    EXPECT_LT((match->similarity.of_point({5, 5}) - truth.of_point({5, 5})).norm(), 1e-9);
  }
}

TEST(PoseSolver, MovesPointsOntoTheirLinesAndLeavesAnOpenDirectionAlone) {
  PoseSolver corridor;
  for (const double x : {-1.0, 1.0}) corridor.add_point_to_line({x, 2}, {0, 1}, 0.3);
  EXPECT_LT((corridor.step(1e-9) - Vector3(0, -0.3, 0)).norm(), 1e-8);
}

TEST(Statistics, MediansAndQuantilesOfAnEvenCount) {
  const std::vector<double> values = {4, 1, 3, 2};
  EXPECT_EQ(median(values), 2.5);
  EXPECT_EQ(upper_median(values), 3);
  EXPECT_EQ(quantile(values, 1), 4);
  EXPECT_FALSE(quantile({}, 0.5));
}

}  // namespace
}  // namespace slamscope
