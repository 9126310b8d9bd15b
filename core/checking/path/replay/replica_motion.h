#pragma once

#include "core/checking/path/problem.h"

namespace slamscope::checking {

/// The motion step as a hypothesis has it. The heading that it returns is not wrapped.
class ReplicaMotion final : public MotionModel {
 public:
  /// Both must outlive this.
  ReplicaMotion(const PathProblem& problem, const FilterHypothesis& hypothesis)
      : problem_(problem), hypothesis_(hypothesis) {}

  /// All of the noise is in `pose_noise`.
  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override;
  [[nodiscard]] std::vector<Quantity> control_quantities() const override {
    return problem_.kinematics->control_quantities();
  }

 private:
  /// The step and G, in the robot's axes.
  [[nodiscard]] Motion local_step(Control control) const;
  [[nodiscard]] Matrix3 control_noise(const Control& control) const;
  [[nodiscard]] Matrix3 noise(const Control& control, const Matrix3& local_G, double before,
                              double after) const;
  [[nodiscard]] Point bent(const Point& shift, double turn) const;

  const PathProblem& problem_;
  const FilterHypothesis& hypothesis_;
};

}  // namespace slamscope::checking
