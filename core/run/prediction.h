#pragma once

#include <optional>

#include "core/experiment/odometer.h"
#include "core/run/step_context.h"

namespace slamscope {

/// Where a control takes the estimate: by the wheels, fused with the gyro, under the calibration learned so
/// far. `extra` gets what those two add.
[[nodiscard]] Motion predicted_motion(const StepContext& step, const Control& control, OdometerStep& extra);

/// Uses the difference between the gyro's turn and the wheels': for the gyro's NIS, and as a reading of the
/// calibration.
class GyroUpdate {
 public:
  /// Call it in every frame, after the prediction. `turns` is empty where nothing was fused.
  void take(StepContext& step, const std::optional<TurnComparison>& turns, bool ends_reading);

  /// Of the latest frame, if an odometry reading ended in it.
  [[nodiscard]] const std::optional<GyroRecord>& record() const { return record_; }

 private:
  void update_calibration(StepContext& step);

  TurnComparison of_reading_;
  /// Since the last update, with each innovation taken about a calibration of zero, as the estimate moves on.
  TurnComparison collected_;
  std::optional<GyroRecord> record_;
};

}  // namespace slamscope
