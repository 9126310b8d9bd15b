#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/association/associator.h"
#include "core/experiment/overrides.h"
#include "core/experiment/source.h"
#include "core/filter/filter_parts.h"
#include "core/filter/pending_landmark.h"
#include "core/scans/front_end.h"

namespace slamscope {

/// A moment at which the robot moved in a way that odometry does not tell.
struct Jump {
  double time = 0;  ///< [s]
  Matrix3 covariance = Matrix3::Zero();
};

class Odometer;

/// All that a step needs to know of one stream of sightings or scans.
struct SensorSetup {
  SensorSetup(const Experiment& experiment, int stream);

  int stream;
  std::string name;
  Parameters parameters;  ///< with this stream's own under the plain names
  bool enabled;
  SightingKind sighting_kind;
  FilterParts parts;
  LandmarkKind landmark_kind;
  Associator associator;
  std::shared_ptr<const FrontEnd> front_end;  ///< null without scans
  PendingLandmark::View view;
  bool augments_in_order;
  bool delays_placement;
  bool rechecks_matches;
  int confirm_after;
  double patience;
  double merge_distance;  ///< [m]
  double bearing_scale;
  std::shared_ptr<const scan_match::Constants> scan_constants;  ///< null for the usual ones

  [[nodiscard]] bool matches_scans() const { return landmark_kind == LandmarkKind::keyframe; }
  [[nodiscard]] Pose sensor_pose(const Pose& robot) const {
    return view.mount().isZero(0) ? robot : compose(robot, view.mount());
  }
  /// Whether a recorded sighting is within `sensor.max_range` and `sensor.fov`.
  [[nodiscard]] bool is_in_view(const Sighting& sighting) const;
};

/// An experiment's parameters, read once into the form that a step needs. Shared by all checkpoints of a run.
/// Like a plain `sensor.KEY`, what it inherits is the first stream's.
struct Setup : SensorSetup {
  explicit Setup(const Experiment& experiment);

  std::vector<std::string> notices;  ///< what was left out or assumed, as sentences
  std::shared_ptr<const Log> log;    ///< on the odometry's clock, and without the repeats that are dropped
  LogTraits traits;
  Task task;
  std::vector<SensorSetup> further_sensors;
  std::shared_ptr<const Odometer> odometer;  ///< null with neither a gyro nor anything to learn
  std::vector<Override> overrides;           ///< in order of frame
  bool batch;
  std::optional<double> gps_variance;  ///< empty: not used
  double gps_gate;
  bool uses_fix_sigmas;
  std::optional<double> compass_variance;
  std::size_t max_landmarks = 0;
  std::shared_ptr<const SensorModel> gps;  ///< null: not used
  std::shared_ptr<const SensorModel> compass;
  std::vector<Jump> jumps;  ///< in order of time
  Pose start;               ///< as stated, or as found on the map
  Matrix3 start_covariance;

  [[nodiscard]] int sensor_count() const { return 1 + static_cast<int>(further_sensors.size()); }
  [[nodiscard]] const SensorSetup& sensor(int index) const {
    return index == 0 ? *this : further_sensors[index - 1];
  }
  /// Of a true landmark that does not say.
  [[nodiscard]] LandmarkKind usual_kind() const {
    return matches_scans() ? landmark_kind_of(sighting_kind) : landmark_kind;
  }

  /// The frame's fix, with its own σ if it has one.
  [[nodiscard]] Measurement fix_in(const Frame& frame) const;
  /// Whether the filter needs its pose at this frame's time.
  [[nodiscard]] bool measures_in(const Frame& frame) const;
  /// Whether any stream that is switched on goes by the log's ids.
  [[nodiscard]] bool uses_ids() const;
  /// Null where the filter numbers its landmarks itself.
  [[nodiscard]] std::shared_ptr<const LandmarkNames> landmark_names() const;
};

}  // namespace slamscope
