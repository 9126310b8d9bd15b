#include "core/models/motion_model.h"

#include "core/models/kinematics.h"

namespace slamscope {
namespace {

MotionModelPointer make_kinematics(ControlKind kind, const Parameters& parameters) {
  switch (kind) {
    case ControlKind::increments:
      return make_unicycle(parameters, false);
    case ControlKind::velocities:
      return make_unicycle(parameters, true);
    case ControlKind::relative_pose:
      return make_holonomic(parameters, false);
    case ControlKind::holonomic_velocities:
      return make_holonomic(parameters, true);
    case ControlKind::turn_move_turn:
      return make_turn_move_turn(parameters);
    case ControlKind::wheels:
      return make_differential_drive(parameters);
    case ControlKind::ackermann:
      return make_ackermann(parameters);
  }
  return nullptr;
}

/// Adds the noise options that every model shares.
class NoisyMotion final : public MotionModel {
 public:
  NoisyMotion(ControlKind kind, const Parameters& p)
      : kinematics_(make_kinematics(kind, p)),
        use_log_noise_(p.flag("motion.use_log_noise")),
        additive_(p.is("motion.noise", "additive")),
        slip_is_speed_(!additive_ && is_per_second(kind)),
        slip_(p.number("motion.sigma_lateral")),
        additive_noise_(variances(p.number("motion.sigma_xy"), p.number("motion.sigma_xy"),
                                  p.number("motion.sigma_theta"))) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion = kinematics_->move(robot, control);
    if (use_log_noise_ && control.noise) {
      motion.control_noise = *control.noise;
    } else if (additive_) {
      motion.control_noise.setZero();
      motion.pose_noise = additive_noise_;
    }
    if (slip_ > 0) {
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

  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return kinematics_->control_quantities();
  }

 private:
  MotionModelPointer kinematics_;
  bool use_log_noise_;
  bool additive_;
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
  return std::make_shared<NoisyMotion>(kind, parameters);
}

}  // namespace slamscope
