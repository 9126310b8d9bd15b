#pragma once

#include "core/scans/matching/surfels.h"

// Correlative scan matching (Olson, 2009): every pose of a window is scored, so no guess need be close.
namespace slamscope::scan_match {

struct SearchWindow {
  Pose centre = Pose::Zero();
  Vector3 reach = Vector3::Zero();    ///< to either side [m, m, rad]
  Matrix3 penalty = Matrix3::Zero();  ///< a pose's score falls by δᵀ·penalty·δ
  int most_steps = 80;                ///< across the window; a wider one gets a coarser grid

  /// 3.5σ around a guess, with `share` off the score for each unit of squared Mahalanobis distance.
  [[nodiscard]] static SearchWindow around(const Pose& guess, const Matrix3& covariance, double share);
};

struct ScorePeak {
  Pose pose;
  double score;  ///< about the share of the scan that lies on the map, less the penalty
};

/// Up to `most` poses that are well apart, the best first. They are as coarse as the grid, 0.1 m at best.
[[nodiscard]] std::vector<ScorePeak> correlate(std::span<const Surfel> map, std::span<const Surfel> scan,
                                               const SearchWindow& window, int most);

}  // namespace slamscope::scan_match
