#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace slamscope {

/// What the numbers of a control mean.
enum class ControlKind {
  increments,            ///< distance [m], turn [rad]
  velocities,            ///< v [m/s], ω [rad/s]
  holonomic_velocities,  ///< vx, vy [m/s], ω [rad/s]
  relative_pose,         ///< dx, dy [m], dθ [rad]
  turn_move_turn,        ///< r₁ [rad], t [m], r₂ [rad]
  wheels,                ///< travel of the right and the left wheel in this reading [m]
  ackermann,             ///< encoder speed [m/s], steering angle [rad]
};

/// What a sighting measures. A log of scans has the kind that its scans are turned into.
/// `scan` is only a choice of `sensor.kind`: the log's own kind stays that of the landmarks in its scans.
enum class SightingKind { range_bearing, bearing, range, tag, wall, scan };

/// A keyframe is the scanner's pose at an earlier scan.
enum class LandmarkKind { point, tag, wall, keyframe };

[[nodiscard]] constexpr LandmarkKind landmark_kind_of(SightingKind kind) {
  return kind == SightingKind::tag    ? LandmarkKind::tag
         : kind == SightingKind::wall ? LandmarkKind::wall
         : kind == SightingKind::scan ? LandmarkKind::keyframe
                                      : LandmarkKind::point;
}

/// What one stream of sightings or scans holds.
struct StreamTraits {
  std::string name;
  SightingKind sighting_kind = SightingKind::range_bearing;
  bool has_sightings = false;
  bool has_ids = false;
  bool has_scans = false;
  bool has_partitions = false;
  bool has_sighting_noise = false;
  bool has_only_scans = false;
};

/// What a log holds, which decides the parameters that apply to it. The members that StreamTraits also has
/// speak of the first stream, as a plain `sensor.KEY` does.
struct LogTraits {
  ControlKind control_kind = ControlKind::increments;
  SightingKind sighting_kind = SightingKind::range_bearing;
  bool simulated = false;
  bool has_sightings = false;  ///< or scans
  bool has_ids = false;        ///< that the filter may use
  bool has_truth = false;
  bool has_map = false;
  bool has_gps = false;
  bool has_compass = false;
  bool has_scans = false;
  bool has_partitions = false;
  bool has_control_noise = false;
  bool has_sighting_noise = false;
  bool has_only_scans = false;       ///< which do not say whether they show points or walls
  bool lacks_true_headings = false;  ///< its truth is positions alone
  bool has_gyro = false;
  bool has_fix_sigmas = false;
  std::vector<StreamTraits> streams = {};  ///< all of them, the first too
  bool has_grid = false;

  /// The same, as if this stream were the first and only one.
  [[nodiscard]] LogTraits of_stream(std::size_t stream) const;
  [[nodiscard]] bool any_stream(bool StreamTraits::*trait) const;
};

}  // namespace slamscope
