#pragma once

#include "core/scans/matching/submap.h"

namespace slamscope::scan_match {

/// The noise of a match, as `sensor.sigma_point`, `.sigma_match_xy` and `.sigma_match_theta` give it.
struct MatchNoise {
  double point = 0.02;          ///< [m]
  double xy = 0.01;             ///< [m]
  double theta = radians(0.1);  ///< [rad]
};

struct Settings {
  Constants constants;
  MatchNoise noise;
  double gate = 16.27;  ///< χ² with 3 degrees of freedom, by default at 99.9%
};

/// Where a scan lies on a submap.
struct Alignment {
  Pose pose = Pose::Zero();                  ///< of the sensor, in the submap's frame
  Matrix3 covariance = Matrix3::Zero();      ///< by the surfaces alone, so very wide along a corridor
  double overlap = 0;                        ///< the share of the scan that lies on the submap
  Matrix3 cautious_covariance = covariance;  ///< if its few most telling pairs were false

  [[nodiscard]] Alignment cautious() const { return {pose, cautious_covariance, overlap}; }

  /// The squared Mahalanobis distance from a guess with this covariance.
  [[nodiscard]] double distance_from(const Pose& guess, const Matrix3& of_guess) const;
};

/// Robust point-to-line ICP from `guess`, whose covariance holds the directions that the surfaces leave open.
[[nodiscard]] Alignment align_scan(const Submap& submap, std::span<const Surfel> scan, const Pose& guess,
                                   const Matrix3& of_guess, const Settings& settings);

}  // namespace slamscope::scan_match
