#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// A car with an encoder on one rear wheel, and its pose at the laser.
class Ackermann final : public MotionModel {
 public:
  struct Settings {
    double wheelbase;       ///< L [m]
    double encoder_offset;  ///< H [m]
    Point laser;            ///< (a, b) [m]
    double sigma_speed;
    double sigma_steering;
  };

  explicit Ackermann(const Settings& car)
      : wheelbase_(car.wheelbase),
        encoder_offset_(car.encoder_offset),
        laser_(car.laser),
        noise_(variances(car.sigma_speed, car.sigma_steering)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    const double dt = control.share * control.duration;
    const double tangent = std::tan(control.value[1]);
    const double curvature = tangent / wheelbase_;
    const double gain = 1 / (1 - curvature * encoder_offset_);  // axle speed over encoder speed
    const double v = gain * control.value[0];

    // The laser's step for one metre of the axle's travel, and for one radian of turn.
    const Matrix2 axes = rotation(robot.z());
    const Vector3 per_metre(axes(0, 0), axes(1, 0), 0);
    Vector3 per_radian;
    per_radian << perpendicular(axes * laser_), 1;
    const Vector3 along = per_metre + curvature * per_radian;

    Motion motion = step_from(robot, dt * v * along.head<2>(), dt * v * curvature);
    const double curvature_by_steering = (1 + tangent * tangent) / wheelbase_;
    motion.by_control.col(0) = dt * gain * along;
    motion.by_control.col(1) = dt * v * curvature_by_steering * (gain * encoder_offset_ * along + per_radian);
    motion.control_noise = noise_;
    return motion;
  }

  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return {{"speed", "m/s"}, {"steering", "rad"}};
  }

 private:
  double wheelbase_;
  double encoder_offset_;
  Point laser_;
  Matrix3 noise_;
};

}  // namespace

MotionModelPointer make_ackermann(const Parameters& parameters) {
  return std::make_shared<Ackermann>(Ackermann::Settings{
      .wheelbase = parameters[key::motion::wheelbase],
      .encoder_offset = parameters[key::motion::encoder_offset],
      .laser = {parameters[key::motion::laser_ahead], parameters[key::motion::laser_left]},
      .sigma_speed = parameters[key::motion::sigma_v],
      .sigma_steering = parameters[key::motion::sigma_steering]});
}

}  // namespace slamscope
