#pragma once

#include "core/models/motion_model.h"

// The motion models. Each gives its step, its Jacobians and the noise of a whole reading;
// make_motion_model() adds what they share: slip, additive noise and split readings.
namespace slamscope {

using MotionModelPointer = std::shared_ptr<const MotionModel>;

/// Whether a control is a rate, which its duration turns into a step.
[[nodiscard]] bool is_per_second(ControlKind kind);

/// Increments, or velocities with `per_second`.
[[nodiscard]] MotionModelPointer make_unicycle(const Parameters& parameters, bool per_second);
[[nodiscard]] MotionModelPointer make_holonomic(const Parameters& parameters, bool per_second);
[[nodiscard]] MotionModelPointer make_turn_move_turn(const Parameters& parameters);
[[nodiscard]] MotionModelPointer make_differential_drive(const Parameters& parameters);
[[nodiscard]] MotionModelPointer make_ackermann(const Parameters& parameters);

[[nodiscard]] inline Matrix3 variances(double sigma_0, double sigma_1, double sigma_2 = 0) {
  return Vector3(sigma_0 * sigma_0, sigma_1 * sigma_1, sigma_2 * sigma_2).asDiagonal();
}

/// A step by `shift` (world axes) and `turn`. The shift turns with the robot, which is all that F holds.
[[nodiscard]] inline Motion step_from(const Pose& robot, const Point& shift, double turn) {
  Motion motion;
  motion.pose << robot.head<2>() + shift, wrap(robot.z() + turn);
  motion.by_pose.topRightCorner<2, 1>() = perpendicular(shift);
  return motion;
}

}  // namespace slamscope
