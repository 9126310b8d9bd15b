#pragma once

#include "core/log/occupancy_grid.h"
#include "core/run/run.h"

namespace slamscope {

/// The occupancy grid of a run's scans, placed along `path`, which has a pose for each frame. It has no cells
/// if there are no scans.
[[nodiscard]] OccupancyGrid occupancy_of(const Run& run, std::span<const Pose> path);

}  // namespace slamscope
