#include "core/run/control_clock.h"

#include <utility>

#include "core/run/prediction.h"

namespace slamscope {

std::optional<Control> ControlClock::take_control(StepContext& step) {
  step.estimate.glimpse.reset();
  step.record.odometry = odometry_;
  if (!step.frame.control) return std::nullopt;
  Control control = *step.frame.control;
  share_of_reading_ += control.share;
  control.share += std::exchange(waiting_share_, 0);
  const bool ends_reading = share_of_reading_ > 1 - 1e-9;
  if (ends_reading) share_of_reading_ = 0;
  if (std::abs(control.share - 1) < 1e-9) control.share = 1;

  const MotionModel& model = *step.setup.parts.motion;
  step.record.odometry = model.move(odometry_, control).pose;
  if (ends_reading || step.setup.measures_in(step.frame)) {
    odometry_ = step.record.odometry;
    return control;
  }
  waiting_share_ = control.share;
  State ahead(step.state().pose(), step.state().pose_covariance(), 2);
  OdometerStep unused;
  ahead.predict(predicted_motion(step, control, unused));
  step.estimate.glimpse = {ahead.pose(), ahead.pose_covariance()};
  return std::nullopt;
}

std::optional<Matrix3> ControlClock::take_jumps(const StepContext& step) {
  const std::vector<Jump>& jumps = step.setup.jumps;
  std::optional<Matrix3> noise;
  for (; !step.estimate.glimpse && jumps_taken_ < jumps.size() && jumps[jumps_taken_].time <= step.frame.time;
       ++jumps_taken_)
    noise = Matrix3(noise.value_or(Matrix3::Zero()) + jumps[jumps_taken_].covariance);
  return noise;
}

}  // namespace slamscope
