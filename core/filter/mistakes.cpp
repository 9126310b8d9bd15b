#include "core/filter/mistakes.h"

#include <functional>

#include "core/filter/mistake_catalogue.h"
#include "core/models/kinematics.h"
#include "core/models/sensors.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

int mistake_form(const Parameters& parameters) {
  const MistakeInfo* const mistake = find_mistake(parameters.text(key::filter::mistake));
  return mistake == nullptr ? 0 : parameters[key::filter::mistake_form] % mistake->forms;
}

/// The row of a reading that is an angle, or −1.
int angle_row(const SensorModel& sensor) {
  return sensor.reading_quantities().back().unit == "rad" ? sensor.size() - 1 : -1;
}

class UnwrappedSensor final : public SensorWrapper {
 public:
  UnwrappedSensor(const SensorModelPointer& inner, bool wraps_prediction)
      : SensorWrapper(inner), row_(angle_row(*inner)), wraps_prediction_(wraps_prediction) {}

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    auto expected = SensorWrapper::expect(robot, landmark);
    if (expected && !wraps_prediction_)
      expected->value[row_] = wrap(expected->value[row_] + robot.z()) - robot.z();
    return expected;
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    Measurement difference = SensorWrapper::innovation(measured, expected);
    difference.value[row_] = measured.value[row_] - expected[row_];
    return difference;
  }

 private:
  int row_;
  bool wraps_prediction_;
};

class WrongSignSensor final : public SensorWrapper {
 public:
  WrongSignSensor(const SensorModelPointer& inner, bool flips_offset_term)
      : SensorWrapper(inner), row_(angle_row(*inner)), flips_offset_term_(flips_offset_term) {}

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    auto expected = SensorWrapper::expect(robot, landmark);
    if (expected) {
      double& by_heading = expected->by_pose(row_, 2);
      by_heading = flips_offset_term_ ? -by_heading : by_heading + 2;
    }
    return expected;
  }

 private:
  int row_;
  bool flips_offset_term_;
};

class SpoiledMotion final : public MotionModel {
 public:
  using Spoil = std::function<void(Motion&, const MotionModel&, const Control&)>;
  SpoiledMotion(MotionModelPointer inner, Spoil spoil) : inner_(std::move(inner)), spoil_(std::move(spoil)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion = inner_->move(robot, control);
    spoil_(motion, *inner_, control);
    return motion;
  }
  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return inner_->control_quantities();
  }

 private:
  MotionModelPointer inner_;
  Spoil spoil_;
};

/// A filter whose predict or augment handles P wrongly.
class SpoiledVariant final : public Variant {
 public:
  enum class Flaw { stale_cross_covariance, no_pose_term, no_pose_term_in_own_block };
  SpoiledVariant(VariantPointer inner, Flaw flaw) : inner_(std::move(inner)), flaw_(flaw) {}

  [[nodiscard]] Motion move(const State& state, const MotionModel& model,
                            const Control& control) const override {
    Motion motion = inner_->move(state, model, control);
    if (flaw_ != Flaw::stale_cross_covariance) return motion;
    // The pose block still becomes F P Fᵀ + Q, but F never reaches the map.
    const Matrix3& P = state.pose_covariance();
    motion.pose_noise += motion.by_pose * P * motion.by_pose.transpose() - P;
    motion.by_pose.setIdentity();
    return motion;
  }

  [[nodiscard]] Placement adjust(const State& state, const Placement& placement) const override {
    Placement spoiled = inner_->adjust(state, placement);
    if (flaw_ == Flaw::no_pose_term) spoiled.by_pose.setZero();
    if (flaw_ == Flaw::no_pose_term_in_own_block) {
      spoiled.reading_noise = spoiled.by_reading * spoiled.reading_noise * spoiled.by_reading.transpose() -
                              spoiled.by_pose * state.pose_covariance() * spoiled.by_pose.transpose();
      spoiled.by_reading.setIdentity();
    }
    return spoiled;
  }

  void linearize(const State& state, const SensorModel& sensor, std::span<const Match> matches,
                 std::span<LinearReading> readings) const override {
    inner_->linearize(state, sensor, matches, readings);
  }
  [[nodiscard]] bool retracts() const override { return inner_->retracts(); }
  void retract(State& state, const Pose& pose_before, std::span<const double> means_before) const override {
    inner_->retract(state, pose_before, means_before);
  }

 private:
  VariantPointer inner_;
  Flaw flaw_;
};

SpoiledMotion::Spoil jacobians_after_move(int form) {
  return [form](Motion& motion, const MotionModel& model, const Control& control) {
    const Motion after = model.move(motion.pose, control);
    motion.by_pose = after.by_pose;
    if (form != 1) motion.by_control = after.by_control;
    if (form == 0) motion.pose_noise = after.pose_noise;
  };
}

SpoiledMotion::Spoil noise_without_dt(bool slip_too) {
  return [slip_too](Motion& motion, const MotionModel& /*model*/, const Control& control) {
    if (control.duration <= 0) return;
    motion.control_noise /= control.duration * control.duration;
    if (slip_too) motion.pose_noise /= control.duration * control.duration;
  };
}

}  // namespace

Parameters misread_parameters(Parameters parameters) {
  if (parameters[key::filter::mistake] == Mistake::no_sensor_offset)
    parameters.apply({{key::sensor::offset, "0"}, assign(key::sensor::offset_left, 0)});
  if (parameters[key::filter::mistake] == Mistake::sigma_as_variance) {
    const int form = mistake_form(parameters);
    for (const ParameterSpec& spec : parameter_table()) {
      const bool misread = (spec.role == Role::motion_noise && form != 1) ||
                           (spec.role == Role::sensor_noise && form != 2) ||
                           (spec.role == Role::start_noise && form == 3);
      // A parameter that is a variance gives way to its root too.
      if (misread) parameters.set_number(spec.name, std::sqrt(parameters.number(spec.name)));
    }
  }
  return parameters;
}

FilterParts with_mistake(FilterParts parts, ControlKind kind, const Parameters& parameters) {
  using Flaw = SpoiledVariant::Flaw;
  const Mistake mistake = parameters[key::filter::mistake];
  const int form = mistake_form(parameters);
  const bool reads_an_angle = angle_row(*parts.sensor) >= 0;
  if (mistake == Mistake::no_angle_wrap && reads_an_angle) {
    parts.sensor = std::make_shared<UnwrappedSensor>(parts.sensor, form == 1);
  } else if (mistake == Mistake::bearing_jacobian_sign && reads_an_angle) {
    parts.sensor = std::make_shared<WrongSignSensor>(parts.sensor, form == 0);
  } else if (mistake == Mistake::jacobian_after_move) {
    parts.motion = std::make_shared<SpoiledMotion>(parts.motion, jacobians_after_move(form));
  } else if (mistake == Mistake::noise_without_dt && is_per_second(kind) &&
             parameters[key::motion::noise] == MotionNoise::controls) {
    parts.motion = std::make_shared<SpoiledMotion>(parts.motion, noise_without_dt(form == 0));
  } else if (mistake == Mistake::no_cross_covariance_predict) {
    parts.variant = std::make_shared<SpoiledVariant>(parts.variant, Flaw::stale_cross_covariance);
  } else if (mistake == Mistake::no_pose_term_in_new_landmark) {
    parts.variant = std::make_shared<SpoiledVariant>(
        parts.variant, form == 0 ? Flaw::no_pose_term : Flaw::no_pose_term_in_own_block);
  }
  return parts;
}

}  // namespace slamscope
