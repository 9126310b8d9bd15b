#include "core/models/mounting.h"

#include "core/parameters/keys.h"

namespace slamscope {
namespace {

class MountedSensor final : public SensorWrapper {
 public:
  MountedSensor(SensorModelPointer inner, Pose mount)
      : SensorWrapper(std::move(inner)), mount_(std::move(mount)) {}

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const MountedPose sensor(robot, mount_);
    std::optional<Expected> expected = SensorWrapper::expect(sensor.pose, landmark);
    if (expected) sensor.chain(expected->by_pose);
    return expected;
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    const MountedPose sensor(robot, mount_);
    Placement placement = SensorWrapper::place(sensor.pose, measured);
    sensor.chain(placement.by_pose);
    return placement;
  }

 private:
  Pose mount_;
};

}  // namespace

Pose sensor_mount(const Parameters& parameters) {
  return {parameters[key::sensor::offset], parameters[key::sensor::offset_left],
          parameters[key::sensor::yaw]};
}

Pose antenna_mount(const Parameters& parameters) {
  return {parameters[key::gps::offset], parameters[key::gps::offset_left], 0};
}

MountedPose::MountedPose(const Pose& robot, const Pose& mount) {
  const Point lever = rotation(robot.z()) * mount.head<2>();
  pose << robot.head<2>() + lever, robot.z() + mount.z();
  swing = perpendicular(lever);
}

SensorModelPointer mounted(SensorModelPointer sensor, const Pose& mount) {
  if (mount.isZero(0)) return sensor;
  return std::make_shared<MountedSensor>(std::move(sensor), mount);
}

}  // namespace slamscope
