#pragma once

#include <limits>
#include <optional>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// Odometry's path, aligned with the first stretch of GPS fixes.
struct GpsStart {
  Pose pose = Pose::Zero();  ///< from which it follows them best
  double reach = 0;          ///< how far it got from where it was at the first fix [m]
  Point first_fix = Point::Zero();
  Point antenna_at_first_fix = Point::Zero();  ///< by odometry from the origin

  /// The start with this heading from which the antenna meets the first fix.
  [[nodiscard]] Pose at_first_fix(double heading) const;
};

/// The stretch ends once the fixes span enough to give a heading, or after `longest_drive` metres of
/// odometry. `delay` is as `gps.delay`. Empty if the log has no fixes.
[[nodiscard]] std::optional<GpsStart> start_from_gps(
    const Log& log, const Parameters& parameters, double delay = 0,
    double longest_drive = std::numeric_limits<double>::infinity());

}  // namespace slamscope
