#pragma once

#include <cmath>
#include <numbers>

namespace slamscope {

inline constexpr double pi = std::numbers::pi;

[[nodiscard]] constexpr double radians(double angle_in_degrees) { return angle_in_degrees * (pi / 180); }
[[nodiscard]] constexpr double degrees(double angle_in_radians) { return angle_in_radians * (180 / pi); }

/// The same direction in [−π, π). An angle already there keeps its bits.
[[nodiscard]] inline double wrap(double angle) {
  if (angle >= -pi && angle < pi) return angle;
  // One turn comes off exactly, and much faster than by the remainder.
  const double wrapped =
      std::abs(angle) < 3 * pi ? angle - std::copysign(2 * pi, angle) : std::remainder(angle, 2 * pi);
  return wrapped >= pi ? -pi : wrapped;
}

}  // namespace slamscope
