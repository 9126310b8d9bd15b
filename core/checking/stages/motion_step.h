#pragma once

#include "core/checking/stages/log_data.h"

namespace slamscope::checking::stages {

/// The heading along which a step is taken.
enum class Integration { euler, midpoint, arc, turn_first };

/// One predict of the pose.
struct MotionStep {
  Control control;
  double heading = 0;                ///< that the robot's axes have before it
  Vector3 change = Vector3::Zero();  ///< of the pose, with the turn not wrapped
  Matrix3 F = Matrix3::Identity();
  Matrix3 G = Matrix3::Zero();
  Matrix3 plain_G = Matrix3::Zero();  ///< without how the turn swings the step, as many textbooks have it
};

[[nodiscard]] MotionStep motion_step(const LogData& log, const Control& control, double heading,
                                     Integration integration);

/// Those that are right for this log's controls, its own model's first.
[[nodiscard]] std::vector<Integration> fair_integrations(const LogData& log);

/// Turns x and y by the angle.
[[nodiscard]] Matrix3 turned_by(double angle);

}  // namespace slamscope::checking::stages
