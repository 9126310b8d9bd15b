#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <Eigen/Geometry>

#include "core/log/own_estimate.h"

namespace slamscope::test {

/// A ROS robot with diff_drive_controller, simulated without Slamscope's models: what it is, and what its
/// own files say that it is.
struct RosRobot {
  /// Sound, with its size and its sensor drawn from the seed: a lidar, or a camera that sees markers.
  explicit RosRobot(int seed);

  /// One to three faults of its wheels and of its sensor's joint, drawn from the seed.
  void plant_faults(int seed);
  /// Takes over the multipliers and the joint that `diagnose --robot` wrote.
  void apply(const std::filesystem::path& folder);
  /// Drives through a room for this long, and writes the bag. Returns the true path, 20 poses a second from
  /// time 0.
  std::vector<EstimatedPose> record(const std::filesystem::path& file, int seed, double seconds = 80) const;

  bool has_lidar = false;
  bool has_gyro = false;
  bool publishes_truth = false;
  double start_time = 1.7e9;
  double wheel_radius = 0;  ///< as its files say, like the next [m]
  double wheel_separation = 0;
  Vector3 multipliers = Vector3::Ones();  ///< of the left radius, the right radius and the separation
  Vector3 true_multipliers = Vector3::Ones();
  Eigen::Isometry3d mast;    ///< on base_link
  std::string link;          ///< the sensor's, on the mast
  Eigen::Isometry3d origin;  ///< of that, as its URDF says
  Eigen::Isometry3d true_origin;
  std::vector<std::string> faults;
};

/// The causes that `diagnose` gives for a robot, but for the noise: as it is, and once its files are applied.
struct RoundTrip {
  RosRobot robot;
  std::vector<std::string> before = {};
  std::vector<std::string> after = {};
};

/// Without the markers' places, a camera cannot tell wrong wheels from a wrong scale of its own ranges.
[[nodiscard]] RoundTrip round_trip(int seed, bool with_marker_map = true);

}  // namespace slamscope::test
