#pragma once

#include <vector>

#include "core/scans/beams.h"

// Finds the straight stretches of a scan that is mostly furniture.
namespace slamscope::features {

/// How far a point may lie from the ideal line of its wall.
struct WallScatter {
  double sigma = 0;      ///< of a range, close by [m]
  double growth = 0;     ///< a range r has a further σ of growth · r² [1/m]
  double roughness = 0;  ///< of the wall itself [m]

  /// The part that neighbouring points share, so that no number of them averages it away [m²].
  [[nodiscard]] double shared_variance(double range) const {
    return roughness * roughness + growth * growth * range * range * range * range;
  }
  [[nodiscard]] double variance(double range) const { return sigma * sigma + shared_variance(range); }
};

struct GrownWall {
  Returns points;
  Line line;                             ///< in the sensor's frame, r ≥ 0
  Matrix2 covariance = Matrix2::Zero();  ///< of (r, α)
  double from = 0;                       ///< its ends (Line::along) [m]
  double to = 0;
  double in_sight = 0;  ///< how much of that stretch nothing hides [m]
};

struct GrownWalls {
  std::vector<GrownWall> walls;
  Returns rest;
};

/// Grows a line from each straight run of a few points: past whatever stands before it, for up to `bridge`
/// metres, until beams pass through it. The line that shows most of itself takes its points first. The last
/// beam of a scan is followed by the first.
[[nodiscard]] GrownWalls grow_walls(const Returns& returns, const WallScatter& scatter, double bridge);

}  // namespace slamscope::features
