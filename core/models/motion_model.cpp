#include "core/models/motion_model.h"

#include "core/models/builtin_models.h"
#include "core/models/odometry_calibration.h"
#include "core/models/proportional_noise.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Adds the noise options that every model shares.
class NoisyMotion final : public MotionWrapper {
 public:
  struct Settings {
    MotionNoise noise;
    bool use_log_noise;
    double sigma_lateral;
    double sigma_xy;
    double sigma_theta;
  };

  NoisyMotion(MotionModelPointer inner, ControlKind kind, const Settings& settings)
      : MotionWrapper(std::move(inner)),
        use_log_noise_(settings.use_log_noise),
        additive_(settings.noise == MotionNoise::additive),
        slips_at_rest_(settings.noise != MotionNoise::proportional),
        slip_is_speed_(!additive_ && is_per_second(kind)),
        slip_(settings.sigma_lateral),
        additive_noise_(variances(settings.sigma_xy, settings.sigma_xy, settings.sigma_theta)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion = MotionWrapper::move(robot, control);
    if (use_log_noise_ && control.noise) {
      motion.control_noise = *control.noise;
    } else if (additive_) {
      motion.control_noise.setZero();
      motion.pose_noise = additive_noise_;
    }
    if (slip_ > 0 && (slips_at_rest_ || pose_difference(motion.pose, robot).norm() > 1e-12)) {
      const Point sideways =
          slip_ * (slip_is_speed_ ? control.duration : 1) * perpendicular(direction(robot.z()));
      motion.pose_noise.topLeftCorner<2, 2>() += sideways * sideways.transpose();
    }
    if (control.share > 0 && control.share < 1) {
      // The parts of a split reading add up to the variance of the whole. G already holds one factor of
      // share.
      motion.control_noise /= control.share;
    }
    motion.pose_noise *= control.share;
    return motion;
  }

 private:
  bool use_log_noise_;
  bool additive_;
  bool slips_at_rest_;
  bool slip_is_speed_;
  double slip_;
  Matrix3 additive_noise_;
};

}  // namespace

bool is_per_second(ControlKind kind) {
  return kind == ControlKind::velocities || kind == ControlKind::holonomic_velocities ||
         kind == ControlKind::ackermann;
}

std::shared_ptr<const MotionModel> make_motion_model(ControlKind kind, const Parameters& parameters) {
  MotionModelPointer model = make_kinematics(kind, parameters);
  if (parameters[key::motion::noise] == MotionNoise::proportional)
    model = with_proportional_noise(model, kind, parameters);
  const NoisyMotion::Settings settings{.noise = parameters[key::motion::noise],
                                       .use_log_noise = parameters[key::motion::use_log_noise],
                                       .sigma_lateral = parameters[key::motion::sigma_lateral],
                                       .sigma_xy = parameters[key::motion::sigma_xy],
                                       .sigma_theta = parameters[key::motion::sigma_theta]};
  return std::make_shared<NoisyMotion>(calibrated(model, kind, parameters), kind, settings);
}

}  // namespace slamscope
