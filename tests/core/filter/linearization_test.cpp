#include "core/filter/linearization.h"

#include <cmath>

#include <gtest/gtest.h>

namespace slamscope::linearization {
namespace {

TEST(Linearization, ScalarEkfGivesTheWorkedNumbers) {
  const ScalarEkf ekf = scalar_ekf({});
  EXPECT_NEAR(ekf.motion_slope, -0.941471, 1e-6);       // −0.1 − sin 1
  EXPECT_NEAR(ekf.predicted.mean, 0.440302, 1e-6);      // −0.1 + cos 1
  EXPECT_NEAR(ekf.predicted.variance, 1.886368, 1e-6);  // F² + 1
  EXPECT_NEAR(ekf.expected.mean, 0.193866, 1e-6);
  EXPECT_NEAR(ekf.expected.variance, 1.962811, 1e-6);  // 0.880605² · 1.886368 + 0.5
  EXPECT_NEAR(ekf.gain, 0.846309, 1e-6);
  EXPECT_NEAR(ekf.updated.mean, 1.968849, 1e-6);
  EXPECT_NEAR(ekf.updated.variance, 0.480527, 1e-6);
}

TEST(Linearization, ScalarUkfGivesTheWorkedNumbers) {
  // n + λ = 0.75² · 4 = 2.25, so the points lie 1.5σ out, with weights 5/9, 2/9, 2/9.
  const ScalarUkf ukf = scalar_ukf({}, {});
  EXPECT_DOUBLE_EQ(ukf.motion_points[1].x(), 2.5);
  EXPECT_DOUBLE_EQ(ukf.motion_points[2].x(), -0.5);
  EXPECT_NEAR(ukf.predicted.mean, (5 * 0.440302 + 2 * -1.051144 + 2 * 0.927583) / 9, 1e-6);
  EXPECT_NEAR(ukf.predicted.variance, 1.618659, 1e-6);
  EXPECT_NEAR(ukf.expected.mean, 1.665815, 1e-6);       // m² + P: exact for a square
  EXPECT_NEAR(ukf.expected.variance, 10.466775, 1e-6);  // 4m²P + 3.6875P² + R
  EXPECT_NEAR(ukf.gain, 0.067165, 1e-6);                // 2mP / S
  EXPECT_NEAR(ukf.updated.mean, 0.239600, 1e-6);
  EXPECT_NEAR(ukf.updated.variance, 1.571442, 1e-6);
}

TEST(Linearization, ScalarSamplesHaveTheExactMoments) {
  // For x ~ N(1, 1): E cos x = e^−½ cos 1, E cos² x = (1 + e^−2 cos 2)/2, cov(x, cos x) = −e^−½ sin 1.
  const double cosine = std::exp(-0.5) * std::cos(1);
  const double variance =
      0.01 + (1 + std::exp(-2) * std::cos(2)) / 2 - cosine * cosine + 0.2 * std::exp(-0.5) * std::sin(1) + 1;
  const ScalarSampled sampled = scalar_sampled({}, 100000);
  EXPECT_NEAR(sampled.predicted.mean, cosine - 0.1, 0.015);
  EXPECT_NEAR(sampled.predicted.variance, variance, 0.025);
  EXPECT_NEAR(sampled.expected.mean, variance + std::pow(cosine - 0.1, 2), 0.025);
}

TEST(Linearization, AllThreeAgreeWhereTheProblemIsNearlyLinear) {
  const ScalarProblem narrow{{3, 1e-4}, 1e-4, 1e-3, 1.7};
  const Moments ekf = scalar_ekf(narrow).updated;
  for (const Moments& other : {scalar_ukf(narrow, {}).updated, scalar_sampled(narrow, 50000).updated}) {
    EXPECT_NEAR(other.mean, ekf.mean, 3e-4);
    EXPECT_NEAR(other.variance / ekf.variance, 1, 0.05);
  }
}

TEST(Linearization, TruePosteriorOfASquareHasTwoPeaks) {
  const auto density = scalar_sampled({.measurement = 4}, 100000).updated_density;
  const auto mass_near = [&](double x) {
    double mass = 0;
    for (const Point& bin : density)
      mass += std::abs(bin.x() - x) < 0.8 ? bin.y() * (density[1].x() - density[0].x()) : 0;
    return mass;
  };
  EXPECT_GT(mass_near(-2), 0.25);
  EXPECT_NEAR(mass_near(-2) + mass_near(2), 1, 0.01);
}

TEST(Linearization, AReadingFarFromEverySampleStaysFinite) {
  EXPECT_TRUE(std::isfinite(scalar_sampled({{1, 0.01}, 0.01, 0.01, 50}, 1000).updated.mean));
}

TEST(Linearization, BananaMeanFallsShortOfTheEkfs) {
  const Banana banana = push_drive({10, 0.3, 0.5}, {1, 0, 1}, 20000);
  EXPECT_EQ(banana.ekf.mean, Point(10, 0));
  EXPECT_NEAR(banana.ekf.covariance(0, 0), 0.09, 1e-12);
  EXPECT_NEAR(banana.ekf.covariance(1, 1), 25, 1e-12);
  EXPECT_NEAR(banana.sampled.mean.x(), 10 * std::exp(-0.125), 0.04);  // d·e^(−σ²/2)
  // The points lie √3 σ out, and the two that turn weigh 1/6 each.
  EXPECT_NEAR(banana.ukf.mean.x(), 10 * (2 + std::cos(std::sqrt(3) * 0.5)) / 3, 1e-12);
  EXPECT_NEAR(banana.ukf.covariance(1, 1), 100 * std::pow(std::sin(std::sqrt(3) * 0.5), 2) / 3, 1e-12);
  EXPECT_LT(share_inside(banana.ekf, banana.cloud), 0.65);
  EXPECT_GT(share_inside(banana.ukf, banana.cloud), 0.9);
}

TEST(Linearization, WithAKnownHeadingTheEllipseHoldsItsShare) {
  const Banana banana = push_drive({10, 0.3, 0.005}, {}, 20000);
  EXPECT_NEAR(share_inside(banana.ekf, banana.cloud), 1 - std::exp(-4.5), 0.003);
}

}  // namespace
}  // namespace slamscope::linearization
