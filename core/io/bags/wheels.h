#pragma once

#include "core/io/bags/transforms.h"

// Wheel odometry from a JointState.
namespace slamscope::bags {

/// 0 where the frames do not tell [m].
struct WheelGeometry {
  double radius = 0;
  double track = 0;
};

/// The radius is the height of the axles over base_footprint.
[[nodiscard]] WheelGeometry wheel_geometry(const Transforms& transforms);

[[nodiscard]] bool has_wheel_joints(Recording& recording, const Topic& topic);

/// The mean of a field over the right wheels, and over the left. Empty if a side has none.
[[nodiscard]] std::optional<Point> by_side(const Value& message, std::string_view field);

}  // namespace slamscope::bags
