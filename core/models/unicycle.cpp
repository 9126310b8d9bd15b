#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Moves along the heading, then turns.
class Unicycle final : public MotionModel {
 public:
  Unicycle(bool per_second, double sigma_forward, double sigma_turn)
      : per_second_(per_second), noise_(variances(sigma_forward, sigma_turn)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    const double scale = control.share * (per_second_ ? control.duration : 1);
    const Point ahead = direction(robot.z());
    Motion motion = step_from(robot, scale * control.value[0] * ahead, scale * control.value[1]);
    motion.by_control.topLeftCorner<2, 1>() = scale * ahead;
    motion.by_control(2, 1) = scale;
    motion.control_noise = noise_;
    return motion;
  }

  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    if (per_second_) return {{"v", "m/s"}, {"ω", "rad/s"}};
    return {{"δd", "m"}, {"δθ", "rad"}};
  }

 private:
  bool per_second_;
  Matrix3 noise_;
};

}  // namespace

MotionModelPointer make_unicycle(const Parameters& parameters, bool per_second) {
  return std::make_shared<Unicycle>(
      per_second, parameters[per_second ? key::motion::sigma_v : key::motion::sigma_distance],
      parameters[per_second ? key::motion::sigma_omega : key::motion::sigma_turn]);
}

}  // namespace slamscope
