#pragma once

#include <utility>
#include <vector>

#include "core/run/run.h"

namespace slamscope::fit {

struct DuplicateLandmarks {
  std::vector<std::pair<int, int>> pairs;  ///< ids: an older landmark, and one that repeats it
  std::vector<Point> spacing;              ///< each landmark's id, and its distance to the nearest
};

/// Points or tags of the final map that are never seen together, and stand much closer than those that are.
[[nodiscard]] DuplicateLandmarks duplicate_landmarks(const Run& run);

}  // namespace slamscope::fit
