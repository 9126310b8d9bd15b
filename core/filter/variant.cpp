#include "core/filter/variant.h"

#include "core/parameters/keys.h"

namespace slamscope {

LinearReading linearize_at(const SensorModel& sensor, const Match& match, const Pose& pose,
                           const Vector3& landmark) {
  const auto expected = sensor.expect(pose, landmark);
  if (!expected) return {};
  const Measurement innovation = sensor.innovation(match.measured, expected->value);
  return {sensor.size(),    match.row,         expected->value,
          innovation.value, expected->by_pose, match.row == no_row ? Matrix3::Zero() : expected->by_landmark,
          innovation.noise};
}

void shift_reading(LinearReading& reading, const Vector3& pose_step, const Vector3& landmark_step) {
  const Vector3 change = reading.by_pose * pose_step + reading.by_landmark * landmark_step;
  reading.expected += change;
  reading.innovation -= change;
}

void Variant::linearize(const State& state, const SensorModel& sensor, std::span<const Match> matches,
                        std::span<LinearReading> readings) const {
  for (std::size_t i = 0; i < matches.size(); ++i) {
    readings[i] = linearize_at(sensor, matches[i], state.pose(), matches[i].landmark(state));
  }
}

VariantPointer make_variant(const Parameters& parameters) {
  switch (parameters[key::filter::kind]) {
    case FilterKind::iterated:
      return make_iterated(parameters);
    case FilterKind::fej:
      return make_first_estimates();
    case FilterKind::invariant:
      return make_invariant();
    case FilterKind::ukf:
      return make_unscented(parameters);
    case FilterKind::ekf:
    case FilterKind::linear:
      break;
  }
  return std::make_shared<Variant>();
}

}  // namespace slamscope
