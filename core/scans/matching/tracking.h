#pragma once

#include <functional>

#include "core/scans/matching/icp.h"

namespace slamscope::scan_match {

/// For a pose of the sensor: the share of points that it would put into space that is known to be free.
using ConflictAt = std::function<double(const Pose&)>;

/// Where the sensor may be now, in the submap's frame.
struct Guesses {
  Pose odometry = Pose::Zero();
  Matrix3 covariance = Matrix3::Zero();  ///< of that
  Pose reversed = odometry;              ///< some odometry counts reversing as going forwards
  Pose coasting = odometry;              ///< the previous step again, for odometry that stalls or is missing
  bool was_reversing = false;
};

struct Track {
  enum class Basis { odometry, reversed, scans };

  Alignment alignment;
  Pose guess = Pose::Zero();  ///< that it started from, and keeps in a direction that the surfaces leave open
  Basis basis = Basis::odometry;
};

/// Lays a scan on its submap. It follows odometry unless another guess, or a search, fits plainly better.
[[nodiscard]] Track track_scan(const Submap& submap, std::span<const Surfel> scan, const Guesses& guesses,
                               const ConflictAt& conflict_at, const Settings& settings);

}  // namespace slamscope::scan_match
