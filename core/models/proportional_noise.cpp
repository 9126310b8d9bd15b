#include "core/models/proportional_noise.h"

#include "core/parameters/keys.h"

namespace slamscope {
namespace {

class ProportionalNoise final : public MotionWrapper {
 public:
  struct Settings {
    Matrix2 alpha;     ///< from the squares of (distance, turn) to their variances
    double track;      ///< [m]
    double wheelbase;  ///< [m]
  };

  ProportionalNoise(MotionModelPointer inner, ControlKind kind, const Settings& settings)
      : MotionWrapper(std::move(inner)),
        kind_(kind),
        track_(settings.track),
        wheelbase_(settings.wheelbase),
        alpha_(settings.alpha) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion = MotionWrapper::move(robot, control);
    motion.control_noise = noise_of(control.value);
    return motion;
  }

 private:
  /// The variances of (distance, turn), or of their rates.
  [[nodiscard]] Point variances_for(double distance, double turn) const {
    return alpha_ * Point(distance, turn).cwiseAbs2();
  }

  [[nodiscard]] Matrix3 noise_of(const Vector3& u) const {
    Vector3 diagonal = Vector3::Zero();
    switch (kind_) {
      case ControlKind::increments:
      case ControlKind::velocities:
        diagonal << variances_for(u[0], u[1]), 0;
        break;
      case ControlKind::holonomic_velocities:
      case ControlKind::relative_pose: {
        const Point variance = variances_for(u.head<2>().norm(), u[2]);
        diagonal << variance[0], variance;
        break;
      }
      case ControlKind::turn_move_turn:
        diagonal << variances_for(u[1], u[0])[1], variances_for(u[1], std::hypot(u[0], u[2]))[0],
            variances_for(u[1], u[2])[1];
        break;
      case ControlKind::wheels: {
        diagonal << variances_for((u[0] + u[1]) / 2, (u[0] - u[1]) / track_), 0;
        const Matrix3 wheels = wheels_by_motion(track_);
        return wheels * diagonal.asDiagonal() * wheels.transpose();
      }
      case ControlKind::ackermann: {
        // For each metre, the turn is the curvature tan α / L.
        const double tangent = std::tan(u[1]);
        const Point per_metre = variances_for(1, tangent / wheelbase_);
        diagonal << u[0] * u[0] * per_metre[0],
            std::pow(wheelbase_ / (1 + tangent * tangent), 2) * per_metre[1], 0;
        break;
      }
    }
    return diagonal.asDiagonal();
  }

  ControlKind kind_;
  double track_;
  double wheelbase_;
  Matrix2 alpha_;
};

}  // namespace

MotionModelPointer with_proportional_noise(MotionModelPointer model, ControlKind kind,
                                           const Parameters& parameters) {
  const Matrix2 alpha{
      {parameters[key::motion::alpha_distance], parameters[key::motion::alpha_distance_by_turn]},
      {parameters[key::motion::alpha_turn_by_distance], parameters[key::motion::alpha_turn]}};
  return std::make_shared<ProportionalNoise>(
      std::move(model), kind,
      ProportionalNoise::Settings{alpha, parameters[key::motion::track], parameters[key::motion::wheelbase]});
}

}  // namespace slamscope
