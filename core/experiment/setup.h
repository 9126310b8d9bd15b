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

/// An experiment's parameters, read once into the form that a step needs. Shared by all checkpoints of a run.
struct Setup {
  explicit Setup(const Experiment& experiment);

  std::vector<std::string> notices;  ///< what was left out or assumed, as sentences
  std::shared_ptr<const Log> log;    ///< on the odometry's clock, and without the repeats that are dropped
  LogTraits traits;
  Parameters parameters;
  Task task;
  FilterParts parts;
  LandmarkKind landmark_kind;
  Associator associator;
  std::shared_ptr<const FrontEnd> front_end;  ///< null without scans
  std::vector<Override> overrides;            ///< in order of frame
  PendingLandmark::View view;
  bool batch;
  bool augments_in_order;
  bool delays_placement;
  bool rechecks_matches;
  std::optional<double> gps_variance;  ///< empty: not used
  double gps_gate;
  std::optional<double> compass_variance;
  int confirm_after;
  double patience;
  std::size_t max_landmarks;
  std::shared_ptr<const SensorModel> gps;  ///< null: not used
  std::shared_ptr<const SensorModel> compass;
  double bearing_scale;
  std::vector<Jump> jumps;  ///< in order of time
  Pose start;               ///< as stated, or as found on the map
  Matrix3 start_covariance;

  [[nodiscard]] Pose sensor_pose(const Pose& robot) const {
    return view.mount().isZero(0) ? robot : compose(robot, view.mount());
  }

  /// Whether the filter needs its pose at this frame's time.
  [[nodiscard]] bool measures_in(const Frame& frame) const;

  /// Null where the filter numbers its landmarks itself.
  [[nodiscard]] std::shared_ptr<const LandmarkNames> landmark_names() const;

  /// Whether a recorded sighting is within `sensor.max_range` and `sensor.fov`.
  [[nodiscard]] bool is_in_view(const Sighting& sighting) const;
};

}  // namespace slamscope
