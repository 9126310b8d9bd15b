#pragma once

#include <optional>
#include <span>

#include "core/run/run.h"

namespace slamscope {

struct WallAlignment {
  Pose motion = Pose::Zero();  ///< takes the mapped walls into the frame of the true ones
  double mean_error = 0;  ///< over the mapped walls: across the true wall, all along the seen stretch [m]
};

/// The rigid motion that brings the mapped walls closest to the true ones. A wall without an id stands for
/// the nearest. Empty for under three walls, which an alignment could fit to anything.
[[nodiscard]] std::optional<WallAlignment> align_walls(std::span<const LandmarkEstimate> mapped,
                                                       std::span<const TrueLandmark> truth);
/// The same, of the walls in the final map and in the log.
[[nodiscard]] std::optional<WallAlignment> align_walls(const Run& run);

}  // namespace slamscope
