#pragma once

#include <algorithm>
#include <cmath>

#include "core/math/pose.h"

namespace slamscope {

struct Segment {
  Point from = Point::Zero();
  Point to = Point::Zero();
};

/// The points with x cos α + y sin α = r. (−r, α + π) is the same line.
struct Line {
  double r = 0;      ///< [m]
  double alpha = 0;  ///< [rad]

  /// The line through a segment, with r ≥ 0.
  [[nodiscard]] static Line through(const Segment& segment) {
    const Point normal = perpendicular(segment.to - segment.from).normalized();
    const double r = normal.dot(segment.from);
    const double alpha = std::atan2(normal.y(), normal.x());
    return r >= 0 ? Line{r, wrap(alpha)} : Line{-r, wrap(alpha + pi)};
  }

  [[nodiscard]] double signed_distance(const Point& point) const { return direction(alpha).dot(point) - r; }

  /// Where a point falls along the line, measured from the foot of the normal [m].
  [[nodiscard]] double along(const Point& point) const { return perpendicular(direction(alpha)).dot(point); }

  [[nodiscard]] Point at(double position) const {
    const Point normal = direction(alpha);
    return r * normal + position * perpendicular(normal);
  }

  /// The line's standard deviation across itself at `position`; least where it was seen, hence a bow-tie.
  [[nodiscard]] static double sigma_across(const Matrix2& covariance, double position) {
    const Point jacobian(1, -position);
    return std::sqrt(std::max(0.0, jacobian.dot(covariance * jacobian)));
  }
};

}  // namespace slamscope
