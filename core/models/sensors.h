#pragma once

#include "core/models/sensor_model.h"

// The built-in sensor models, each mounted as make_sensor_model() would mount it.
namespace slamscope {

using SensorModelPointer = std::shared_ptr<const SensorModel>;

[[nodiscard]] SensorModelPointer make_range_bearing_sensor(const Parameters& parameters);
[[nodiscard]] SensorModelPointer make_bearing_sensor(const Parameters& parameters);
[[nodiscard]] SensorModelPointer make_range_sensor(const Parameters& parameters);
[[nodiscard]] SensorModelPointer make_tag_sensor(const Parameters& parameters);
[[nodiscard]] SensorModelPointer make_wall_sensor(const Parameters& parameters);

/// The point at `arm` (world axes) from the robot, which moves and turns with it. G_z and R are left at zero.
[[nodiscard]] Placement place_point(const Pose& robot, const Point& arm);

/// Passes every call on to another model: the base for one that changes a single thing.
class SensorWrapper : public SensorModel {
 public:
  explicit SensorWrapper(SensorModelPointer inner) : inner_(std::move(inner)) {}

  [[nodiscard]] int size() const override { return inner_->size(); }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override {
    return inner_->reading_quantities();
  }
  [[nodiscard]] LandmarkKind landmark_kind() const override { return inner_->landmark_kind(); }
  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    return inner_->measure(sighting);
  }
  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    return inner_->expect(robot, landmark);
  }
  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    return inner_->innovation(measured, expected);
  }
  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    return inner_->place(robot, measured);
  }
  [[nodiscard]] bool reads_range() const override { return inner_->reads_range(); }

 private:
  SensorModelPointer inner_;
};

}  // namespace slamscope
