#pragma once

#include <algorithm>
#include <cmath>

#include "core/math/types.h"

namespace slamscope {

struct Ellipse {
  double major = 0;  ///< half-axis [m]
  double minor = 0;  ///< half-axis [m]
  double angle = 0;  ///< of the major axis [rad]
};

/// The contour at `sigmas` standard deviations. In the plane, 3σ holds 98.9% of the probability.
[[nodiscard]] inline Ellipse covariance_ellipse(const Matrix2& covariance, double sigmas = 3) {
  const double middle = (covariance(0, 0) + covariance(1, 1)) / 2;
  const double skew = (covariance(0, 0) - covariance(1, 1)) / 2;
  const double radius = std::hypot(skew, covariance(0, 1));
  return {sigmas * std::sqrt(std::max(0.0, middle + radius)),
          sigmas * std::sqrt(std::max(0.0, middle - radius)), std::atan2(covariance(0, 1), skew) / 2};
}

}  // namespace slamscope
