#pragma once

#include <optional>
#include <string>
#include <vector>

#include <Eigen/Geometry>

#include "core/math/types.h"

namespace slamscope {

/// The joint that a sensor hangs on, as a bag's transforms give it.
struct SensorJoint {
  std::string topic;
  std::string parent;
  std::string child;
  bool is_stated = false;  ///< else no transform places the sensor, and this joint is yet to be made
  Eigen::Isometry3d parent_in_base = Eigen::Isometry3d::Identity();
  Eigen::Isometry3d origin = Eigen::Isometry3d::Identity();  ///< the child in the parent
  /// What the reader made of it: `sensor.offset`, `.offset_left` and `.yaw`, and `.mirrored`.
  Pose mount = Pose::Zero();
  bool is_mirrored = false;
};

/// A ROS robot in its own names and values, for writing a fix in those.
struct RobotFrames {
  std::string base = "base_link";
  bool is_ros1 = false;
  std::vector<std::optional<SensorJoint>> streams = {};  ///< by index; empty for a sensor that moves
  std::optional<SensorJoint> antenna = std::nullopt;
  std::string odometry_topic = {};
  std::string imu_topic = {};
  std::vector<double> twist_variances = {};  ///< the six of the odometry's first message, if it has any
  std::vector<double> gyro_variances = {};   ///< likewise the three of the IMU's
};

}  // namespace slamscope
