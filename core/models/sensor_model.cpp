#include "core/models/sensor_model.h"

#include "core/models/sensors.h"

namespace slamscope {

std::vector<Quantity> landmark_quantities(LandmarkKind kind) {
  if (kind == LandmarkKind::wall) return {{"r", "m"}, {"α", "rad"}};
  if (landmark_size(kind) == 3) return {{"x", "m"}, {"y", "m"}, {"φ", "rad"}};
  return {{"x", "m"}, {"y", "m"}};
}

Placement place_point(const Pose& robot, const Point& arm) {
  Placement placement;
  placement.value.head<2>() = robot.head<2>() + arm;
  placement.by_pose.topRows<2>() << Matrix2::Identity(), perpendicular(arm);
  return placement;
}

}  // namespace slamscope
