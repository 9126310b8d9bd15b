#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// Two wheels, each with a variance that grows with its own travel.
class DifferentialDrive final : public MotionModel {
 public:
  DifferentialDrive(double track, double k_right, double k_left) : track_(track), k_(k_right, k_left, 0) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    const Vector3 u = control.share * control.value;
    const double distance = (u[0] + u[1]) / 2;
    const double turn = (u[0] - u[1]) / track_;
    const Point ahead = direction(robot.z() + turn / 2);
    const Point swing = distance / (2 * track_) * perpendicular(ahead);
    Motion motion = step_from(robot, distance * ahead, turn);
    motion.by_control.col(0) << ahead / 2 + swing, 1 / track_;
    motion.by_control.col(1) << ahead / 2 - swing, -1 / track_;
    motion.by_control *= control.share;
    motion.control_noise = k_.cwiseProduct(control.value.cwiseAbs()).asDiagonal();
    return motion;
  }

  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return {{"Δs right", "m"}, {"Δs left", "m"}};
  }

 private:
  double track_;
  Vector3 k_;
};

}  // namespace

MotionModelPointer make_differential_drive(const Parameters& parameters) {
  return std::make_shared<DifferentialDrive>(parameters[key::motion::track], parameters[key::motion::k_right],
                                             parameters[key::motion::k_left]);
}

}  // namespace slamscope
