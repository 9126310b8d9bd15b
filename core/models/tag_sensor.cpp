#include "core/models/kinematics.h"
#include "core/models/sensors.h"

namespace slamscope {
namespace {

/// A tag's position and orientation in the sensor's frame.
class TagSensor final : public SensorModel {
 public:
  explicit TagSensor(const Parameters& p)
      : mount_(p.number("sensor.offset"), 0),
        noise_(variances(p.number("sensor.sigma_tag_xy"), p.number("sensor.sigma_tag_xy"),
                         p.number("sensor.sigma_tag_theta"))) {}

  [[nodiscard]] int size() const override { return 3; }
  [[nodiscard]] LandmarkKind landmark_kind() const override { return LandmarkKind::tag; }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override {
    return {{"ahead", "m"}, {"left", "m"}, {"angle", "rad"}};
  }

  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    return {sighting.value, noise_};
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const Matrix2 into_robot = rotation(-robot.z());
    const Point local = into_robot * (landmark.head<2>() - robot.head<2>());
    Expected expected;
    expected.value << local - mount_, wrap(landmark.z() - robot.z());
    expected.by_landmark.topLeftCorner<2, 2>() = into_robot;
    expected.by_landmark(2, 2) = 1;
    expected.by_pose = -expected.by_landmark;
    expected.by_pose.topRightCorner<2, 1>() = -perpendicular(local);
    return expected;
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    return {pose_difference(measured.value, expected), measured.noise};
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    const Matrix2 into_world = rotation(robot.z());
    Placement placement = place_point(robot, into_world * (mount_ + measured.value.head<2>()));
    placement.value.z() = wrap(robot.z() + measured.value.z());
    placement.by_pose(2, 2) = 1;
    placement.by_reading.topLeftCorner<2, 2>() = into_world;
    placement.by_reading(2, 2) = 1;
    placement.reading_noise = measured.noise;
    return placement;
  }

 private:
  Point mount_;
  Matrix3 noise_;
};

}  // namespace

SensorModelPointer make_tag_sensor(const Parameters& parameters) {
  return std::make_shared<TagSensor>(parameters);
}

}  // namespace slamscope
