#pragma once

#include "core/models/motion_model.h"

// The motion models. Each gives its step, its Jacobians and the noise of a whole reading;
// make_motion_model() adds what they share: calibration, slip, the other kinds of noise, and split readings.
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

/// Passes every call on to another model: the base for one that changes a single thing.
class MotionWrapper : public MotionModel {
 public:
  explicit MotionWrapper(MotionModelPointer inner) : inner_(std::move(inner)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    return inner_->move(robot, control);
  }
  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return inner_->control_quantities();
  }

 private:
  MotionModelPointer inner_;
};

/// From a differential drive's (distance, turn) to the travel of its (right, left) wheel.
[[nodiscard]] inline Matrix3 wheels_by_motion(double track) {
  Matrix3 wheels;
  wheels << 1, track / 2, 0, 1, -track / 2, 0, 0, 0, 1;
  return wheels;
}

}  // namespace slamscope
