#include "core/models/kinematics.h"
#include "core/models/sensors.h"

namespace slamscope {
namespace {

class RangeBearingSensor final : public SensorModel {
 public:
  explicit RangeBearingSensor(const Parameters& p)
      : offset_(p.number("sensor.offset")),
        use_log_noise_(p.flag("sensor.use_log_noise")),
        noise_(variances(p.number("sensor.sigma_range"), p.number("sensor.sigma_bearing"))) {}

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
    const Point lever = lever_of(robot);
    const Point delta = landmark.head<2>() - robot.head<2>() - lever;
    const double range = delta.norm();
    if (range < least_range) return std::nullopt;
    const Point along = delta / range;                  // ∂range/∂landmark
    const Point across = perpendicular(along) / range;  // ∂bearing/∂landmark
    const Point swing = perpendicular(lever);           // ∂sensor/∂θ
    Expected expected;
    expected.value << range, wrap(std::atan2(delta.y(), delta.x()) - robot.z()), 0;
    expected.by_landmark.topLeftCorner<2, 2>() << along.x(), along.y(), across.x(), across.y();
    expected.by_pose.row(0) << -along.x(), -along.y(), -along.dot(swing);
    expected.by_pose.row(1) << -across.x(), -across.y(), -across.dot(swing) - 1;
    return expected;
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    return {{measured.value[0] - expected[0], wrap(measured.value[1] - expected[1]), 0}, measured.noise};
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    const Point along = direction(robot.z() + measured.value[1]);
    Placement placement = place_point(robot, lever_of(robot) + measured.value[0] * along);
    placement.by_reading.topLeftCorner<2, 2>() << along, measured.value[0] * perpendicular(along);
    placement.reading_noise = measured.noise;
    return placement;
  }

 private:
  static constexpr double least_range = 1e-9;  // [m]; nearer than this there is no bearing

  [[nodiscard]] Point lever_of(const Pose& robot) const {
    return offset_ == 0 ? Point(0, 0) : Point(offset_ * direction(robot.z()));
  }

  double offset_;
  bool use_log_noise_;
  Matrix3 noise_;
};

}  // namespace

SensorModelPointer make_range_bearing_sensor(const Parameters& parameters) {
  return std::make_shared<RangeBearingSensor>(parameters);
}

}  // namespace slamscope
