#pragma once

#include <cstdint>
#include <vector>

#include "core/math/pose.h"

namespace slamscope {

enum class Occupancy : std::uint8_t { unknown, free, occupied };

struct OccupancyGrid {
  Pose origin = Pose::Zero();  ///< of the corner of the first cell; rows run along its x axis
  double resolution = 0.05;    ///< a cell's side [m]
  int width = 0;
  int height = 0;
  std::vector<Occupancy> cells = {};  ///< row by row, from the bottom

  [[nodiscard]] Occupancy at(int column, int row) const {
    return column >= 0 && row >= 0 && column < width && row < height
               ? cells[static_cast<std::size_t>(row) * width + column]
               : Occupancy::unknown;
  }
  /// `place` is in cells from the origin.
  [[nodiscard]] Occupancy at(const Point& place) const {
    return place.minCoeff() >= 0 && place.x() < width && place.y() < height
               ? at(static_cast<int>(place.x()), static_cast<int>(place.y()))
               : Occupancy::unknown;
  }
  /// A pose in the grid's own axes, with its position in cells.
  [[nodiscard]] Pose in_cells(const Pose& pose) const {
    return between(origin, pose).cwiseQuotient(Pose(resolution, resolution, 1));
  }
};

}  // namespace slamscope
