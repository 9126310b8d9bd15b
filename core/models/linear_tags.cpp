#include "core/models/linear_tags.h"

namespace slamscope {
namespace {

constexpr double linear_process_variance = 0.001;
constexpr double linear_reading_variance = 0.1;

/// The step, turned into world axes with the heading estimate, is the input: F = I.
class LinearTagMotion final : public MotionWrapper {
 public:
  using MotionWrapper::MotionWrapper;

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion;
    motion.pose = MotionWrapper::move(robot, control).pose;
    motion.pose_noise = control.share * linear_process_variance * Matrix3::Identity();
    return motion;
  }
};

class LinearTagSensor final : public SensorWrapper {
 public:
  using SensorWrapper::SensorWrapper;

  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    return {sighting.value, linear_reading_variance * Matrix3::Identity()};
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    auto expected = SensorWrapper::expect(robot, landmark);
    if (expected) expected->by_pose = -expected->by_landmark;
    return expected;
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    return {SensorWrapper::place(robot, measured).value, Matrix3::Zero(), Matrix3::Identity(),
            Vector3(0.01, 0.01, 0.1).asDiagonal()};
  }
};

}  // namespace

MotionModelPointer make_linear_tag_motion(ControlKind kind, const Parameters& parameters) {
  return std::make_shared<LinearTagMotion>(make_motion_model(kind, parameters));
}

SensorModelPointer make_linear_tag_sensor(const Parameters& parameters) {
  return std::make_shared<LinearTagSensor>(make_tag_sensor(parameters));
}

}  // namespace slamscope
