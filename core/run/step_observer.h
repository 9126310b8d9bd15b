#pragma once

#include <span>

#include "core/association/candidates.h"
#include "core/association/decision.h"

namespace slamscope {

/// What a reading in an update comes from.
struct ReadingSource {
  enum class Kind { sighting, gps, compass, hypotheses, gyro };
  Kind kind = Kind::sighting;
  int sighting = -1;  ///< among all of the frame's
  int landmark = no_id;
  Vector3 value = Vector3::Zero();   ///< z
  bool corrects_pose_alone = false;  ///< by State::update_relative_pose()
};

/// Watches a frame on the filter's own code path. It only reads, so a watched frame gives the same bits.
class StepObserver {
 public:
  virtual ~StepObserver() = default;

  /// `control` is null where the frame has none, or the pose is given.
  virtual void before_predict(const Control* control, const Motion& motion) = 0;
  /// A second prediction, before a scan match; after_predict() follows it too.
  virtual void before_widening(const Motion& /*motion*/, bool /*overrules_odometry*/) {}
  virtual void after_predict() = 0;
  /// Once for each stream that the frame has sightings of, with that stream's part of them.
  virtual void associated(const Scene& scene, std::span<const Decision> decisions) = 0;
  virtual void before_update(const ReadingSource& source, const LinearReading& reading) = 0;
  virtual void after_update(const UpdateResult& result) = 0;
  virtual void before_augment(int sighting, const Measurement& measured) = 0;
  /// `placement` is null while the landmark waits to be placed.
  virtual void after_augment(int landmark, const Placement* placement) = 0;
};

}  // namespace slamscope
