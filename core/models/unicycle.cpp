#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Moves along the heading, then turns.
class Unicycle final : public MotionModel {
 public:
  Unicycle(const Parameters& p, bool per_second)
      : per_second_(per_second),
        noise_(per_second ? variances(p[key::motion::sigma_v], p[key::motion::sigma_omega])
                          : variances(p[key::motion::sigma_distance], p[key::motion::sigma_turn])) {}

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
  return std::make_shared<Unicycle>(parameters, per_second);
}

}  // namespace slamscope
