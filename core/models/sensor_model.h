#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/models/motion_model.h"

namespace slamscope {

[[nodiscard]] constexpr int landmark_size(LandmarkKind kind) {
  return kind == LandmarkKind::tag || kind == LandmarkKind::keyframe ? 3 : 2;
}
[[nodiscard]] std::vector<Quantity> landmark_quantities(LandmarkKind kind);

/// A reading z with its covariance R, or a difference of readings with the same.
struct Measurement {
  Vector3 value = Vector3::Zero();
  Matrix3 noise = Matrix3::Zero();
};

/// What the sensor should report for a landmark, and how that moves with each input.
struct Expected {
  Vector3 value = Vector3::Zero();
  Matrix3 by_pose = Matrix3::Zero();
  Matrix3 by_landmark = Matrix3::Zero();
};

/// Where one sighting puts a new landmark.
struct Placement {
  Vector3 value = Vector3::Zero();
  Matrix3 by_pose = Matrix3::Zero();        ///< G_p
  Matrix3 by_reading = Matrix3::Zero();     ///< G_z
  Matrix3 reading_noise = Matrix3::Zero();  ///< R
};

class SensorModel {
 public:
  virtual ~SensorModel() = default;

  [[nodiscard]] virtual int size() const = 0;  ///< numbers in a reading
  [[nodiscard]] virtual std::vector<Quantity> reading_quantities() const = 0;
  [[nodiscard]] virtual LandmarkKind landmark_kind() const { return LandmarkKind::point; }

  /// The part of a sighting that this sensor reads, with its noise.
  [[nodiscard]] virtual Measurement measure(const Sighting& sighting) const = 0;

  /// Empty where the reading is undefined, as for a landmark at range 0.
  [[nodiscard]] virtual std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const = 0;

  /// z − ẑ, with angles wrapped.
  [[nodiscard]] virtual Measurement innovation(const Measurement& measured,
                                               const Vector3& expected) const = 0;

  [[nodiscard]] virtual Placement place(const Pose& robot, const Measurement& measured) const = 0;

  /// Whether the reading's first number is the distance to the landmark, which allows a cheap first gate.
  [[nodiscard]] virtual bool reads_range() const { return false; }
};

/// The model that `sensor.kind` names, mounted where `sensor.offset`, `.offset_left` and `.yaw` say. It takes
/// true readings: a run corrects each sighting for `sensor.mirrored`, `.range_scale` and `.range_bias` first.
[[nodiscard]] std::shared_ptr<const SensorModel> make_sensor_model(const Parameters& parameters);

}  // namespace slamscope
