#pragma once

#include <span>
#include <vector>

#include "core/log/log.h"

// Repairs of a log's odometry. Each leaves the other readings where they are.
namespace slamscope {

/// A control with each wheel's reading divided by its scale. `track` is the distance between the wheels [m].
[[nodiscard]] Vector3 with_wheels_unscaled(Vector3 control, ControlKind kind, double left, double right,
                                           double track);

/// Takes whole multiples of `travel` off each step of a wheel or of the distance [m].
void unwrap_counters(Log& log, double travel);

/// The times at which the readings were made, for stamps that were given on arrival: the readings of a bunch
/// share the time since the bunch before.
[[nodiscard]] std::vector<double> spread_stamps(std::span<const double> stamps);

/// Moves each odometry reading to that time.
void spread_odometry(Log& log);

}  // namespace slamscope
