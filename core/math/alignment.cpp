#include "core/math/alignment.h"

#include "core/math/pose.h"

namespace slamscope {
namespace {

Point centroid(std::span<const Point> points) {
  Point sum = Point::Zero();
  for (const Point& point : points) sum += point;
  return sum / static_cast<double>(points.size());
}

}  // namespace

Pose align(std::span<const Point> moving, std::span<const Point> fixed) {
  if (moving.empty()) return Pose::Zero();
  const Point moving_centre = centroid(moving);
  const Point fixed_centre = centroid(fixed);
  double cosine = 0;
  double sine = 0;
  for (std::size_t i = 0; i < moving.size(); ++i) {
    const Point from = moving[i] - moving_centre;
    const Point to = fixed[i] - fixed_centre;
    cosine += from.dot(to);
    sine += perpendicular(from).dot(to);
  }
  const double angle = std::atan2(sine, cosine);
  const Point shift = fixed_centre - rotation(angle) * moving_centre;
  return {shift.x(), shift.y(), angle};
}

}  // namespace slamscope
