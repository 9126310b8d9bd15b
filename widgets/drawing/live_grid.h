#pragma once

#include <memory>

#include "core/scans/grids/grid_mapper.h"
#include "widgets/drawing/run_drawing.h"

namespace slamscope {

struct Belief;

/// An occupancy grid, ready to paint. Immutable.
struct GridDrawing {
  explicit GridDrawing(std::shared_ptr<const OccupancyGrid> of);

  std::shared_ptr<const OccupancyGrid> grid;
  std::vector<Eigen::Vector2f> occupied;  ///< the centres of those cells, in cells
};

/// The map of a run with keyframes at one frame, where every correction so far has moved it.
struct KeyframeMap {
  std::shared_ptr<const GridDrawing> grid;
  std::vector<Point> path;
};

/// Follows a run from frame to frame. It adds scans to its grid, and starts over once keyframes have moved.
class LiveGrid {
 public:
  LiveGrid(std::shared_ptr<const Run> run, std::shared_ptr<const RunDrawing> drawing);

  [[nodiscard]] std::shared_ptr<const KeyframeMap> at(std::size_t frame, const Belief& belief);

 private:
  std::shared_ptr<const Run> run_;
  std::shared_ptr<const RunDrawing> drawing_;
  GridMapper mapper_;
  std::vector<Pose> placed_;  ///< where each scan of the cloud went into the grid
  std::shared_ptr<const GridDrawing> latest_;
};

}  // namespace slamscope
