#include <vector>

#include <gtest/gtest.h>

#include "core/math/alignment.h"
#include "core/math/chi_square.h"
#include "core/math/ellipse.h"
#include "core/math/line.h"

namespace slamscope {
namespace {

TEST(Angle, WrapsIntoTheHalfOpenRange) {
  EXPECT_EQ(wrap(pi), -pi);
  EXPECT_EQ(wrap(-pi), -pi);
  EXPECT_EQ(wrap(0.1), 0.1);
  EXPECT_NEAR(wrap(0.5 - 2000 * pi), 0.5, 1e-9);
}

TEST(Pose, BetweenUndoesCompose) {
  const Pose frame(1, -2, 2.5);
  const Pose step(0.3, 0.7, 1.9);
  EXPECT_TRUE(between(frame, compose(frame, step)).isApprox(step));
}

TEST(Ellipse, AxesAreThreeRootEigenvaluesAlongTheEigenvectorColumns) {
  const Matrix2 axes = rotation(0.4);
  const Ellipse ellipse = covariance_ellipse(axes * Point(4, 0.25).asDiagonal() * axes.transpose());
  EXPECT_NEAR(ellipse.major, 6, 1e-12);
  EXPECT_NEAR(ellipse.minor, 1.5, 1e-12);
  EXPECT_NEAR(ellipse.angle, 0.4, 1e-12);
}

TEST(ChiSquare, ThreeSigmaInThePlaneHoldsLessThanOnALine) {
  EXPECT_NEAR(chi_square_quantile(0.98889, 2), 9, 1e-3);
  EXPECT_NEAR(chi_square_quantile(0.9973, 1), 9, 1e-3);
}

TEST(ChiSquare, BandOfAnAverageMatchesTheTables) {
  const Interval band = chi_square_band(3, 50);
  EXPECT_NEAR(band.low, 2.36, 0.005);
  EXPECT_NEAR(band.high, 3.72, 0.005);
}

TEST(Alignment, RecoversARigidMotion) {
  const Pose motion(4, -1, -2.8);
  const std::vector<Point> moving = {{0, 0}, {3, 1}, {-2, 5}};
  std::vector<Point> fixed = moving;
  for (Point& point : fixed) point = to_world(motion, point);
  EXPECT_TRUE(align(moving, fixed).isApprox(motion));
}

TEST(Line, ThroughASegmentHoldsBothEnds) {
  const Segment segment{{-1, -3}, {2, -4}};
  const Line line = Line::through(segment);
  EXPECT_GT(line.r, 0);
  EXPECT_NEAR(line.signed_distance(segment.from), 0, 1e-12);
  EXPECT_TRUE(line.at(line.along(segment.to)).isApprox(segment.to));
}

}  // namespace
}  // namespace slamscope
