#include "core/models/odometry_calibration.h"

#include <Eigen/LU>

#include "core/parameters/keys.h"

namespace slamscope {
namespace {

bool controls_are_in_world(ControlKind kind, const Parameters& p) {
  return (kind == ControlKind::relative_pose || kind == ControlKind::holonomic_velocities) &&
         p[key::motion::frame] == ControlFrame::world;
}

class CalibratedMotion final : public MotionWrapper {
 public:
  CalibratedMotion(MotionModelPointer inner, OdometryCalibration calibration, double drift, double spin,
                   Point lever)
      : MotionWrapper(std::move(inner)),
        calibration_(std::move(calibration)),
        drift_(drift),
        spin_(spin),
        lever_(std::move(lever)) {}

  [[nodiscard]] bool changes_nothing() const {
    return calibration_.scale.isIdentity(0) && calibration_.bias.isZero(0) && drift_ == 0 && spin_ == 0;
  }

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    // The wheels' own axes are turned by the drift angle.
    const double heading = robot.z() + drift_;
    Motion motion = MotionWrapper::move({robot.x(), robot.y(), heading}, calibration_.corrected(control));
    motion.by_control *= calibration_.inverse_scale;
    motion.control_noise = calibration_.scale * motion.control_noise * calibration_.scale.transpose();
    const double turn = spin_ * control.duration * control.share;
    if (turn != 0) {
      const Point swing = turn * perpendicular(rotation(heading) * lever_);
      motion.pose.head<2>() += swing;
      motion.by_pose.topRightCorner<2, 1>() += perpendicular(swing);
    }
    motion.pose.z() = wrap(motion.pose.z() - drift_ + turn);
    return motion;
  }

 private:
  OdometryCalibration calibration_;
  double drift_;
  double spin_;  ///< No steering angle can hold a turn bias, so a car is turned back about its axle [rad/s].
  Point lever_;  ///< from that axle to the pose [m]
};

}  // namespace

OdometryCalibration::OdometryCalibration(ControlKind kind, const Parameters& parameters)
    : per_second(is_per_second(kind)) {
  const double distance = parameters[key::motion::distance_scale];
  const double turn = parameters[key::motion::turn_scale];
  const double speed_bias = controls_are_in_world(kind, parameters) ? 0 : parameters[key::motion::speed_bias];
  const double turn_bias = parameters[key::motion::turn_bias];
  scale.diagonal() << distance, turn, 1;
  bias << speed_bias, turn_bias, 0;
  switch (kind) {
    case ControlKind::increments:
    case ControlKind::velocities:
      break;
    case ControlKind::holonomic_velocities:
    case ControlKind::relative_pose:
      scale.diagonal() << distance, distance, turn;
      bias << speed_bias, 0, turn_bias;
      distance_part(1, 1) = 1;
      break;
    case ControlKind::turn_move_turn:
      scale.diagonal() << turn, distance, turn;
      bias << turn_bias / 2, speed_bias, turn_bias / 2;
      distance_part = Vector3::UnitY().asDiagonal();
      break;
    case ControlKind::wheels:
      scale.topLeftCorner<2, 2>() << distance + turn, distance - turn, distance - turn, distance + turn;
      scale.topLeftCorner<2, 2>() /= 2;
      distance_part.topLeftCorner<2, 2>().setConstant(0.5);
      bias = (wheels_by_motion(parameters[key::motion::track]) * bias).eval();
      break;
    case ControlKind::ackermann:
      bias[1] = 0;
      break;
  }
  inverse_scale = scale.inverse();
}

Control OdometryCalibration::corrected(Control reading) const {
  reading.value = inverse_scale * (reading.value - (per_second ? 1 : reading.duration) * bias);
  return reading;
}

Control OdometryCalibration::as_read(Control control) const {
  control.value = scale * control.value + (per_second ? 1 : control.duration) * bias;
  return control;
}

MotionModelPointer calibrated(MotionModelPointer model, ControlKind kind, const Parameters& parameters) {
  const double drift = controls_are_in_world(kind, parameters) ? 0 : parameters[key::motion::drift_angle];
  const double spin = kind == ControlKind::ackermann
                          ? -parameters[key::motion::turn_bias] / parameters[key::motion::turn_scale]
                          : 0;
  auto wrapped = std::make_shared<CalibratedMotion>(
      model, OdometryCalibration(kind, parameters), drift, spin,
      Point(parameters[key::motion::laser_ahead], parameters[key::motion::laser_left]));
  if (wrapped->changes_nothing()) return model;
  return wrapped;
}

}  // namespace slamscope
