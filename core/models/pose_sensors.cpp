#include "core/models/pose_sensors.h"

#include <stdexcept>

#include "core/models/mounting.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Reads the rows of the pose from `first_row` on.
class PoseSensor final : public SensorModel {
 public:
  PoseSensor(int first_row, std::vector<Quantity> quantities, double sigma, double scale = 1)
      : quantities_(std::move(quantities)), scale_(scale) {
    for (int i = 0; i < std::ssize(quantities_); ++i) {
      rows_(i, first_row + i) = 1;
      noise_(i, i) = sigma * sigma;
    }
  }

  [[nodiscard]] int size() const override { return static_cast<int>(quantities_.size()); }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override { return quantities_; }
  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    return {sighting.value / scale_, noise_};
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot,
                                               const Vector3& /*landmark*/) const override {
    return Expected{.value = rows_ * Pose(robot.x(), robot.y(), wrap(robot.z())), .by_pose = rows_};
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    return {rows_ * pose_difference(rows_.transpose() * measured.value, rows_.transpose() * expected),
            measured.noise};
  }

  [[nodiscard]] Placement place(const Pose& /*robot*/, const Measurement& /*measured*/) const override {
    throw std::logic_error("a sensor of the pose sees no landmark to place");
  }

 private:
  std::vector<Quantity> quantities_;
  double scale_;  ///< of what it reports
  Matrix3 rows_ = Matrix3::Zero();
  Matrix3 noise_ = Matrix3::Zero();
};

}  // namespace

SensorModelPointer make_gps(const Parameters& parameters) {
  const std::vector<Quantity> position = {{"x", "m"}, {"y", "m"}};
  return mounted(std::make_shared<PoseSensor>(0, position, parameters[key::gps::sigma]),
                 antenna_mount(parameters));
}

SensorModelPointer make_compass(const Parameters& parameters) {
  const std::vector<Quantity> heading = {{"θ", "rad"}};
  return mounted(std::make_shared<PoseSensor>(2, heading, parameters[key::compass::sigma],
                                              parameters[key::compass::scale]),
                 {0, 0, parameters[key::compass::offset]});
}

}  // namespace slamscope
