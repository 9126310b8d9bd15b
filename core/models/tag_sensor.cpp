#include "core/models/builtin_models.h"
#include "core/parameters/rows.h"

namespace slamscope {
namespace {

/// A tag's position and orientation in the sensor's frame.
class TagSensor final : public SensorModel {
 public:
  TagSensor(double sigma_xy, double sigma_theta) : noise_(variances(sigma_xy, sigma_xy, sigma_theta)) {}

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
    expected.value << local, wrap(landmark.z() - robot.z());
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
    Placement placement = place_point(robot, into_world * measured.value.head<2>());
    placement.value.z() = wrap(robot.z() + measured.value.z());
    placement.by_pose(2, 2) = 1;
    placement.by_reading.topLeftCorner<2, 2>() = into_world;
    placement.by_reading(2, 2) = 1;
    placement.reading_noise = measured.noise;
    return placement;
  }

 private:
  Matrix3 noise_;
};

/// The linear filter has fixed covariances, but a simulator still follows the sliders.
bool tag_noise_is_read(const Parameters& p, const LogTraits& log) {
  return log.simulated || p[key::filter::kind] != FilterKind::linear;
}

}  // namespace

SensorRegistration tag_registration() {
  using namespace table;
  return {{value_text(SightingKind::tag),
           SightingKind::tag,
           {fitted(Role::sensor_noise, position_noise,
                   sigma(key::sensor::sigma_tag_xy, "σ tag position", "m", "0.05", {1e-3, 1},
                         "Noise on a tag's position, on each axis.", tag_noise_is_read)),
            fitted(Role::sensor_noise, angle_noise,
                   sigma(key::sensor::sigma_tag_theta, "σ tag angle", "rad", "3deg", {1e-3, 1},
                         "Noise on a tag's orientation.", tag_noise_is_read))}},
          [](const Parameters& p) {
            return std::make_shared<TagSensor>(p[key::sensor::sigma_tag_xy], p[key::sensor::sigma_tag_theta]);
          }};
}

}  // namespace slamscope
