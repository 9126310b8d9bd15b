#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Moves in any direction: composed in the robot's frame, or added in the world's.
class Holonomic final : public MotionModel {
 public:
  Holonomic(bool per_second, ControlFrame frame, double sigma_move, double sigma_turn)
      : per_second_(per_second),
        in_world_(frame == ControlFrame::world),
        noise_(variances(sigma_move, sigma_move, sigma_turn)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    const double scale = control.share * (per_second_ ? control.duration : 1);
    const Matrix2 axes = rotation(in_world_ ? 0 : robot.z());
    Motion motion = step_from(robot, scale * (axes * control.value.head<2>()), scale * control.value[2]);
    if (in_world_) motion.by_pose.setIdentity();
    motion.by_control.topLeftCorner<2, 2>() = scale * axes;
    motion.by_control(2, 2) = scale;
    motion.control_noise = noise_;
    return motion;
  }

  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    if (per_second_) return {{"vx", "m/s"}, {"vy", "m/s"}, {"ω", "rad/s"}};
    return {{"dx", "m"}, {"dy", "m"}, {"dθ", "rad"}};
  }

 private:
  bool per_second_;
  bool in_world_;
  Matrix3 noise_;
};

}  // namespace

MotionModelPointer make_holonomic(const Parameters& parameters, bool per_second) {
  return std::make_shared<Holonomic>(
      per_second, parameters[key::motion::frame],
      parameters[per_second ? key::motion::sigma_v : key::motion::sigma_distance],
      parameters[per_second ? key::motion::sigma_omega : key::motion::sigma_turn]);
}

}  // namespace slamscope
