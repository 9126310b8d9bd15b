#pragma once

#include <span>

#include "core/log/occupancy_grid.h"

namespace slamscope {

/// Builds an occupancy grid from placed scans, by counting in each cell the beams that end and that pass.
class GridMapper {
 public:
  /// Over a box of the world, with cells of 5 cm, or as much larger as keeps them to `most_cells`.
  GridMapper(const Point& low, const Point& high, double most_cells);

  /// `points` are in the sensor's frame. What falls outside the box is left out.
  void add(const Pose& sensor, std::span<const Eigen::Vector2f> points);
  void clear();

  [[nodiscard]] double resolution() const { return shape_.resolution; }
  [[nodiscard]] OccupancyGrid grid() const;

 private:
  OccupancyGrid shape_;  ///< without cells
  /// Of each cell: the weighted hits less the passes. The lowest bit is set once a beam has met it.
  std::vector<std::int32_t> evidence_;
};

}  // namespace slamscope
