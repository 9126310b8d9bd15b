#pragma once

#include "core/models/kinematics.h"
#include "core/models/sensors.h"

// The linear tag filter, as a pair of models: a plain Kalman filter that takes the heading estimate for a
// constant, with fixed covariances.
namespace slamscope {

[[nodiscard]] MotionModelPointer make_linear_tag_motion(ControlKind kind, const Parameters& parameters);
[[nodiscard]] SensorModelPointer make_linear_tag_sensor(const Parameters& parameters);

}  // namespace slamscope
