#pragma once

#include <optional>

#include "core/run/step_context.h"

namespace slamscope {

/// Cuts odometry readings where the filter measures something, and nowhere else: a true pose, or a fix that
/// is switched off, must not change the estimate.
class ControlClock {
 public:
  explicit ControlClock(Pose start) : odometry_(std::move(start)) {}

  /// The control that the filter takes now. A frame that does not cut its reading gets none, and only a
  /// preview of the pose.
  [[nodiscard]] std::optional<Control> take_control(StepContext& step);

  /// Whether that control reached the end of its reading.
  [[nodiscard]] bool ended_a_reading() const { return share_of_reading_ == 0; }

  /// The uncertainty of the `motion.jumps` that have come due; mostly none.
  [[nodiscard]] std::optional<Matrix3> take_jumps(const StepContext& step);

 private:
  std::size_t jumps_taken_ = 0;
  Pose odometry_;                ///< from the controls taken so far
  double share_of_reading_ = 0;  ///< that the frames so far have covered
  double waiting_share_ = 0;     ///< the part of that which is not predicted yet
};

}  // namespace slamscope
