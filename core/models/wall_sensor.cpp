#include "core/models/builtin_models.h"
#include "core/parameters/rows.h"

namespace slamscope {
namespace {

/// A wall (r, α) as a distance ρ ≥ 0 and a direction from the sensor.
class WallSensor final : public SensorModel {
 public:
  WallSensor(double sigma_distance, double sigma_angle)
      : extra_noise_(variances(sigma_distance, sigma_angle)) {}

  [[nodiscard]] int size() const override { return 2; }
  [[nodiscard]] LandmarkKind landmark_kind() const override { return LandmarkKind::wall; }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override {
    return {{"ρ", "m"}, {"α", "rad"}};
  }

  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    Measurement measured{{sighting.value[0], sighting.value[1], 0}, extra_noise_};
    if (sighting.noise) measured.noise.topLeftCorner<2, 2>() += *sighting.noise;
    return measured;
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const Point sensor = robot.head<2>();
    const Point normal = direction(landmark[1]);
    const double rho = landmark[0] - normal.dot(sensor);
    const double side = rho >= 0 ? 1 : -1;
    Expected expected;
    expected.value << side * rho, wrap(landmark[1] - robot.z() + (rho >= 0 ? 0 : pi)), 0;
    expected.by_pose.row(0) << -side * normal.x(), -side * normal.y(), 0;
    expected.by_pose(1, 2) = -1;
    expected.by_landmark.row(0) << side, -side * perpendicular(normal).dot(sensor), 0;
    expected.by_landmark(1, 1) = 1;
    return expected;
  }

  /// Near the wall's line, the estimate may be on the other side from the robot. (−ρ, α + π) is the same
  /// reading, so take the form that faces the expected way.
  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    const double turn = wrap(measured.value[1] - expected[1]);
    if (std::abs(turn) <= pi / 2) return {{measured.value[0] - expected[0], turn, 0}, measured.noise};
    Measurement flipped{{-measured.value[0] - expected[0], wrap(turn + pi), 0}, measured.noise};
    flipped.noise(0, 1) = flipped.noise(1, 0) = -measured.noise(0, 1);
    return flipped;
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    const Point sensor = robot.head<2>();
    const double alpha = wrap(robot.z() + measured.value[1]);
    const Point normal = direction(alpha);
    const double r_by_alpha = perpendicular(normal).dot(sensor);
    Placement placement;
    placement.value << measured.value[0] + normal.dot(sensor), alpha, 0;
    placement.by_pose.row(0) << normal.x(), normal.y(), r_by_alpha;
    placement.by_pose(1, 2) = 1;
    placement.by_reading.topLeftCorner<2, 2>() << 1, r_by_alpha, 0, 1;
    placement.reading_noise = measured.noise;
    return placement;
  }

 private:
  Matrix3 extra_noise_;
};

}  // namespace

SensorRegistration wall_registration() {
  using namespace table;
  return {{value_text(SightingKind::wall),
           SightingKind::wall,
           {fitted(Role::sensor_noise, length_noise,
                   sigma(key::sensor::sigma_wall_distance, "Extra σ distance", "m", "0", {1e-3, 1},
                         "Noise on a wall's distance, beyond the covariance of its fit.")),
            fitted(Role::sensor_noise, angle_noise,
                   sigma(key::sensor::sigma_wall_angle, "Extra σ angle", "rad", "0", {1e-4, 0.5},
                         "Noise on a wall's angle, beyond the covariance of its fit."))}},
          [](const Parameters& p) {
            return std::make_shared<WallSensor>(p[key::sensor::sigma_wall_distance],
                                                p[key::sensor::sigma_wall_angle]);
          }};
}

}  // namespace slamscope
