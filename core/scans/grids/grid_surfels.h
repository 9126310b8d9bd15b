#pragma once

#include "core/log/occupancy_grid.h"
#include "core/scans/matching/surfels.h"
#include "core/scans/outline.h"

// An occupancy grid as something to lay scans on.
namespace slamscope {

/// Each side of a wall that faces free space, in the world's frame.
[[nodiscard]] scan_match::Surfels surfels_of(const OccupancyGrid& grid,
                                             const scan_match::Constants& constants);

/// How a scan from this pose lies on the grid. A point is *on* it beside an occupied cell, and *through* it
/// in free space or behind a wall.
[[nodiscard]] features::Agreement agreement_with(const OccupancyGrid& grid, const Pose& sensor,
                                                 std::span<const scan_match::Surfel> scan);

}  // namespace slamscope
