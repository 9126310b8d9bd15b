#include "core/models/builtin_models.h"
#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope {
namespace {

class RangeBearingSensor final : public SensorModel {
 public:
  RangeBearingSensor(double sigma_range, double sigma_bearing, bool use_log_noise)
      : use_log_noise_(use_log_noise), noise_(variances(sigma_range, sigma_bearing)) {}

  [[nodiscard]] int size() const override { return 2; }
  [[nodiscard]] bool reads_range() const override { return true; }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override {
    return {{"range", "m"}, {"bearing", "rad"}};
  }

  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    Measurement measured{{sighting.value[0], sighting.value[1], 0}, noise_};
    if (use_log_noise_ && sighting.noise) measured.noise.topLeftCorner<2, 2>() = *sighting.noise;
    return measured;
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const Point delta = landmark.head<2>() - robot.head<2>();
    const double range = delta.norm();
    if (range < least_range) return std::nullopt;
    const Point along = delta / range;                                // ∂range/∂landmark
    const Point across = perpendicular(delta) / delta.squaredNorm();  // ∂bearing/∂landmark
    Expected expected;
    expected.by_landmark.topLeftCorner<2, 2>() << along.x(), along.y(), across.x(), across.y();
    expected.by_pose.row(0) << -along.x(), -along.y(), 0;
    expected.by_pose.row(1) << -across.x(), -across.y(), -1;
    expected.value << range, wrap(std::atan2(delta.y(), delta.x()) - robot.z()), 0;
    return expected;
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    return {{measured.value[0] - expected[0], wrap(measured.value[1] - expected[1]), 0}, measured.noise};
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    const Point along = direction(robot.z() + measured.value[1]);
    Placement placement = place_point(robot, measured.value[0] * along);
    placement.by_reading.topLeftCorner<2, 2>() << along, measured.value[0] * perpendicular(along);
    placement.reading_noise = measured.noise;
    return placement;
  }

 private:
  static constexpr double least_range = 1e-9;  // [m]; nearer than this there is no bearing

  bool use_log_noise_;
  Matrix3 noise_;
};

}  // namespace

SensorRegistration range_bearing_registration() {
  using namespace table;
  return {{value_text(SightingKind::range_bearing),
           SightingKind::range_bearing,
           {fitted(Role::sensor_noise, position_noise,
                   sigma(key::sensor::sigma_range, "σ range", "m", "0.1", {1e-3, 5}, "Noise on each range.",
                         sensor_noise_from_sliders)),
            fitted(Role::sensor_noise, angle_noise,
                   sigma(key::sensor::sigma_bearing, "σ bearing", "rad", "1deg", {1e-4, 0.8},
                         "Noise on each bearing.", sensor_noise_from_sliders))}},
          [](const Parameters& p) {
            return std::make_shared<RangeBearingSensor>(
                p[key::sensor::sigma_range], p[key::sensor::sigma_bearing], p[key::sensor::use_log_noise]);
          }};
}

}  // namespace slamscope
