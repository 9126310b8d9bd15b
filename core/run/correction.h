#pragma once

#include <span>
#include <vector>

#include "core/run/map_upkeep.h"
#include "core/run/step_context.h"

namespace slamscope {

/// The Kalman updates of a frame. The variant makes each reading linear, and State::update() takes it.
class Correction {
 public:
  /// The GPS fix and the compass reading, where the frame has them and the filter uses them.
  void update_with_aids(StepContext& step);

  /// Linearizes these matched sightings at one estimate, and takes them all.
  void update(StepContext& step, std::span<const int> sightings, MapUpkeep& upkeep);

  /// Takes the one sighting in hand, of the pose relative to a keyframe; see State::update_relative_pose().
  void update_relative_pose(StepContext& step, MapUpkeep& upkeep);

  /// Of the latest frame.
  [[nodiscard]] std::span<const AidRecord> aids() const { return aids_; }

 private:
  void update_with_aid(StepContext& step, const SensorModel& sensor, ReadingSource::Kind kind,
                       const Measurement& measured, double gate);

  std::vector<AidRecord> aids_;
  // Members, so that a frame allocates nothing.
  std::vector<Match> matches_;
  std::vector<LinearReading> readings_;
  std::vector<Vector3> landmarks_before_;
};

}  // namespace slamscope
