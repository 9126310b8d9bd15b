#pragma once

#include "core/math/angle.h"
#include "core/math/types.h"

namespace slamscope {

[[nodiscard]] inline Point direction(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// The vector turned a quarter turn to the left: how a point moves as it rotates about the origin.
[[nodiscard]] inline Point perpendicular(const Point& vector) { return {-vector.y(), vector.x()}; }

/// The z of the cross product: positive if `b` points to the left of `a`.
[[nodiscard]] inline double cross(const Point& a, const Point& b) { return a.x() * b.y() - a.y() * b.x(); }

[[nodiscard]] inline Matrix2 rotation(double angle) {
  const Point unit = direction(angle);
  Matrix2 matrix;
  matrix << unit.x(), -unit.y(), unit.y(), unit.x();
  return matrix;
}

[[nodiscard]] inline Point to_world(const Pose& frame, const Point& local) {
  return frame.head<2>() + rotation(frame.z()) * local;
}

[[nodiscard]] inline Point to_local(const Pose& frame, const Point& world) {
  return rotation(-frame.z()) * (world - frame.head<2>());
}

/// The pose reached from `frame` by a step given in that frame.
[[nodiscard]] inline Pose compose(const Pose& frame, const Pose& step) {
  const Point position = to_world(frame, step.head<2>());
  return {position.x(), position.y(), wrap(frame.z() + step.z())};
}

/// The step, in the frame of `from`, that leads to `to`.
[[nodiscard]] inline Pose between(const Pose& from, const Pose& to) {
  const Point position = to_local(from, to.head<2>());
  return {position.x(), position.y(), wrap(to.z() - from.z())};
}

/// a − b in world axes, with the heading wrapped.
[[nodiscard]] inline Vector3 pose_difference(const Pose& a, const Pose& b) {
  return {a.x() - b.x(), a.y() - b.y(), wrap(a.z() - b.z())};
}

}  // namespace slamscope
