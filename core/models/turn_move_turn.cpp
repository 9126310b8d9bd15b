#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

class TurnMoveTurn final : public MotionModel {
 public:
  TurnMoveTurn(double sigma_distance, double sigma_turn)
      : noise_(variances(sigma_turn, sigma_distance, sigma_turn)) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    const Vector3 u = control.share * control.value;
    const Point ahead = direction(robot.z() + u[0]);
    Motion motion = step_from(robot, u[1] * ahead, u[0] + u[2]);
    motion.by_control.col(0) << u[1] * perpendicular(ahead), 1;
    motion.by_control.col(1) << ahead, 0;
    motion.by_control(2, 2) = 1;
    motion.by_control *= control.share;
    motion.control_noise = noise_;
    return motion;
  }

  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return {{"r₁", "rad"}, {"t", "m"}, {"r₂", "rad"}};
  }

 private:
  Matrix3 noise_;
};

}  // namespace

MotionModelPointer make_turn_move_turn(const Parameters& parameters) {
  return std::make_shared<TurnMoveTurn>(parameters[key::motion::sigma_distance],
                                        parameters[key::motion::sigma_turn]);
}

}  // namespace slamscope
