#include "core/run/prediction.h"

#include <utility>

namespace slamscope {

Motion predicted_motion(const StepContext& step, const Control& control, OdometerStep& extra) {
  const State& state = step.estimate.state;
  const MotionModel& wheels = *step.setup.parts.motion;
  const Odometer* const odometer = step.setup.odometer.get();
  if (odometer == nullptr) return step.variant().move(state, wheels, control);

  const Vector3 calibration = odometer->learns() ? state.calibration() : odometer->stated_calibration();
  const Control recalibrated = odometer->recalibrated(control, calibration);
  Motion motion = step.variant().move(state, wheels, recalibrated);
  extra = odometer->fuse(motion, state.pose().z(), recalibrated, step.index, calibration);
  return motion;
}

void GyroUpdate::take(StepContext& step, const std::optional<TurnComparison>& turns, bool ends_reading) {
  // The calibration is constant, so its readings can be summed. That spares an update of the whole map with
  // each.
  constexpr double seconds_between_updates = 1;
  record_.reset();
  if (!turns) return;
  const State& state = step.state();
  const bool learns = state.map().has_calibration();
  of_reading_ += *turns;
  if (learns)
    collected_ += {turns->innovation + turns->by_calibration.dot(state.calibration()), turns->variance,
                   turns->by_calibration};
  if (!ends_reading) return;

  const auto [innovation, variance, H] = std::exchange(of_reading_, {});
  record_ = {static_cast<std::uint32_t>(step.index), innovation,
             variance + (learns ? H.dot(state.map().calibration_covariance() * H) : 0)};
  // The bias's column of H is the time that the readings cover.
  if (collected_.by_calibration[0] > seconds_between_updates - 1e-9) update_calibration(step);
}

void GyroUpdate::update_calibration(StepContext& step) {
  const TurnComparison sum = std::exchange(collected_, {});
  const Vector3& H = sum.by_calibration;
  LinearReading reading{.size = 1, .row = MapStore::calibration_row};
  reading.expected[0] = H.dot(step.state().calibration());
  reading.innovation[0] = sum.innovation - reading.expected[0];
  reading.by_landmark.row(0) = H;
  reading.noise(0, 0) = sum.variance;
  step.as_one_correction([&] {
    step.update({.kind = ReadingSource::Kind::gyro, .value = {sum.innovation, 0, 0}}, reading);
  });
}

}  // namespace slamscope
