#pragma once

#include <span>
#include <vector>

#include "core/run/snapshot.h"

namespace slamscope {

class MapPainter;

/// Draws what successive steps did, over a map that shows the belief after the last: dashed ellipses from
/// before the first, an arrow for each correction, expected against actual sightings, and sigma points.
void paint_steps(MapPainter& painter, std::span<const Step> steps);

struct CorrectionArrow {
  Point from = Point::Zero();
  Point shift = Point::Zero();
};

/// How the robot (first) and each landmark that moved got from one belief to the next. A wall moves across
/// itself, at the middle of its extent.
[[nodiscard]] std::vector<CorrectionArrow> corrections_between(const Belief& before, const Belief& after);

/// The power of ten by which arrows are drawn longer, so that the longest, of `pixels`, can be seen.
[[nodiscard]] double arrow_magnification(double pixels);

}  // namespace slamscope
