#include "core/association/wall_extent.h"

#include <algorithm>

namespace slamscope {
namespace {

std::pair<double, double> span_along(const Line& line, const Segment& segment) {
  return std::minmax({line.along(segment.from), line.along(segment.to)});
}

}  // namespace

Segment seen_stretch(const Pose& sensor, const Sighting& sighting) {
  const Line line{sighting.value[0], sighting.value[1]};
  return {to_world(sensor, line.at(sighting.extent_from)), to_world(sensor, line.at(sighting.extent_to))};
}

double gap_along(const Vector3& wall, const Segment& a, const Segment& b) {
  const Line line{wall[0], wall[1]};
  const auto [a_low, a_high] = span_along(line, a);
  const auto [b_low, b_high] = span_along(line, b);
  return std::max(a_low, b_low) - std::min(a_high, b_high);
}

Segment cover_along(const Vector3& wall, const Segment& a, const Segment& b) {
  const Line line{wall[0], wall[1]};
  const auto [a_low, a_high] = span_along(line, a);
  const auto [b_low, b_high] = span_along(line, b);
  return {line.at(std::min(a_low, b_low)), line.at(std::max(a_high, b_high))};
}

}  // namespace slamscope
