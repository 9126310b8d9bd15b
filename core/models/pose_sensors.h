#pragma once

#include "core/models/sensors.h"

// Sensors that read the robot's own pose and no landmark. They are mounted like any other.
namespace slamscope {

/// Reads (x, y) of the antenna.
[[nodiscard]] SensorModelPointer make_gps(const Parameters& parameters);
/// Reads the heading plus `compass.offset`, from a report that is `compass.scale` times that.
[[nodiscard]] SensorModelPointer make_compass(const Parameters& parameters);

}  // namespace slamscope
