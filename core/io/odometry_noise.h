#pragma once

#include "core/io/ledger.h"
#include "core/log/log.h"

namespace slamscope {

/// How odometry's errors grow, as the σ after one metre or one radian. The defaults suit most wheeled robots.
struct Drift {
  double position_by_distance = 0.05;  ///< [m/√m]
  double position_by_turn = 0.02;      ///< [m/√rad]
  double heading_by_distance = 0.04;   ///< [rad/√m]
  double heading_by_turn = 0.06;       ///< [rad/√rad]
};

/// Whether the log suggests anything about its odometry's noise.
[[nodiscard]] bool suggests_motion_noise(const Log& log);

/// Suggests noise that grows with the motion, scaled to the length of this log's steps so that it adds up to
/// `drift` however often odometry reports.
void suggest_drift(Log& log, const Drift& drift);

/// Bags do not state their odometry's noise in any way that can be trusted. This suggests a usual drift, and
/// more for the turn where a gyro shows it, unless a survey of the first stream's scans is going to measure
/// it.
void suggest_bag_odometry_noise(Log& log, Ledger& ledger);

}  // namespace slamscope
