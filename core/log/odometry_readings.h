#pragma once

#include <vector>

#include "core/log/log.h"

namespace slamscope {

/// One whole reading of the odometry, which measurements may have split over several frames.
struct OdometryReading {
  std::size_t first_frame = 0;
  std::size_t last_frame = 0;
  double begin = 0;  ///< [s]
  const Control* control = nullptr;
};

[[nodiscard]] std::vector<OdometryReading> odometry_readings(const Log& log);

/// The gyro over one odometry reading.
struct GyroMean {
  double rate = 0;     ///< [rad/s]
  double samples = 0;  ///< the mean's variance is one sample's over this; 0 where the gyro has a gap
};

/// One for each reading.
[[nodiscard]] std::vector<GyroMean> gyro_means(const std::vector<GyroReading>& gyro,
                                               const std::vector<OdometryReading>& readings);

}  // namespace slamscope
