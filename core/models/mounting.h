#pragma once

#include "core/models/sensors.h"

namespace slamscope {

/// The landmark sensor's pose on the robot.
[[nodiscard]] Pose sensor_mount(const Parameters& parameters);
[[nodiscard]] Pose antenna_mount(const Parameters& parameters);

/// Where something at `mount` on the robot is, and how that moves with the robot.
struct MountedPose {
  MountedPose(const Pose& robot, const Pose& mount);

  /// Turns a Jacobian by this pose into one by the robot's.
  void chain(Matrix3& by_pose) const { by_pose.col(2) += by_pose.leftCols<2>() * swing; }

  Pose pose;
  Point swing;  ///< ∂position/∂θ
};

/// A model that is written for the robot's own pose, moved to `mount`.
[[nodiscard]] SensorModelPointer mounted(SensorModelPointer sensor, const Pose& mount);

}  // namespace slamscope
