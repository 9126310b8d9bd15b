#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/math/types.h"

namespace slamscope {

struct EstimatedPose {
  double time = 0;  ///< since Log::time_origin [s]
  Pose pose = Pose::Zero();
  std::optional<Matrix3> covariance = std::nullopt;
};

/// What the robot's own localization or SLAM made of the drive, in a frame of its own.
struct OwnEstimate {
  std::string name;                  ///< its topic or file, or such as "map → odom"
  std::vector<EstimatedPose> poses;  ///< finite, and in order of time
  /// A bag's receive times tie every topic to the log's clock. A file may be on any.
  bool is_on_logs_clock = true;
  /// It is in odometry's frame, where REP 105 allows any drift, but no jump.
  bool may_drift = false;
  /// Of a correction in /tf whose stamps never meet odometry's: how far they are ahead [s].
  std::optional<double> stamps_apart = std::nullopt;
};

}  // namespace slamscope
