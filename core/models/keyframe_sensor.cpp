#include "core/math/pose.h"
#include "core/models/builtin_models.h"
#include "core/models/kinematics.h"
#include "core/models/sensors.h"
#include "core/parameters/rows.h"

namespace slamscope {
namespace {

/// A scan match: the sensor's pose in the frame of a keyframe, which is the sensor's pose at an earlier scan.
class KeyframeSensor final : public SensorModel {
 public:
  KeyframeSensor(double sigma_xy, double sigma_theta) : floor_(variances(sigma_xy, sigma_xy, sigma_theta)) {}

  [[nodiscard]] int size() const override { return 3; }
  [[nodiscard]] LandmarkKind landmark_kind() const override { return LandmarkKind::keyframe; }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override {
    return {{"ahead", "m"}, {"left", "m"}, {"turn", "rad"}};
  }

  /// A match brings its own covariance; this is the least that it can be.
  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    return {sighting.value, floor_};
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& sensor, const Vector3& keyframe) const override {
    Expected expected{between(keyframe, sensor)};
    expected.by_pose.topLeftCorner<2, 2>() = rotation(-keyframe.z());
    expected.by_pose(2, 2) = 1;
    expected.by_landmark = -expected.by_pose;
    expected.by_landmark.topRightCorner<2, 1>() = -perpendicular(expected.value.head<2>());
    return expected;
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    return {pose_difference(measured.value, expected), measured.noise};
  }

  [[nodiscard]] Placement place(const Pose& sensor, const Measurement& measured) const override {
    const double heading = wrap(sensor.z() - measured.value.z());
    const Point arm = -(rotation(heading) * measured.value.head<2>());
    Placement placement = place_point(sensor, arm);
    placement.value.z() = heading;
    placement.by_pose(2, 2) = 1;
    placement.by_reading.topLeftCorner<2, 2>() = -rotation(heading);
    placement.by_reading.col(2) << -perpendicular(arm), -1;
    placement.reading_noise = measured.noise;
    return placement;
  }

 private:
  Matrix3 floor_;
};

}  // namespace

SensorRegistration keyframe_registration() {
  using namespace table;
  return {{value_text(SightingKind::scan),
           SightingKind::scan,
           {fitted(Role::sensor_noise, position_noise,
                   sigma(key::sensor::sigma_point, "σ point", "m", "0.02", {2e-3, 0.2},
                         "Noise on a scan's point, across its surface. A match counts as 15 such points.")),
            fitted(Role::sensor_noise, position_noise,
                   sigma(key::sensor::sigma_match_xy, "σ match position", "m", "0.01", {1e-3, 0.2},
                         "Noise on a scan match that no number of points removes, on each axis.")),
            fitted(Role::sensor_noise, angle_noise,
                   sigma(key::sensor::sigma_match_theta, "σ match heading", "rad", "0.1deg", {1e-4, 0.05},
                         "The same for its heading."))}},
          [](const Parameters& p) {
            return std::make_shared<KeyframeSensor>(p[key::sensor::sigma_match_xy],
                                                    p[key::sensor::sigma_match_theta]);
          }};
}

}  // namespace slamscope
