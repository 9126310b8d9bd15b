#include "core/sim/robot.h"

#include <algorithm>
#include <cmath>

#include "core/parameters/keys.h"

namespace slamscope::sim {
namespace {

constexpr double steering_lock = radians(30);

ControlKind kind_of_robot(const Parameters& parameters) {
  if (parameters[key::sim::robot] == RobotKind::holonomic) return ControlKind::relative_pose;
  if (parameters[key::sim::robot] == RobotKind::differential) return ControlKind::wheels;
  if (parameters[key::sim::robot] == RobotKind::truck) return ControlKind::ackermann;
  return ControlKind::increments;
}

}  // namespace

Robot::Robot(const Parameters& parameters, const Log* controls)
    : kind_(controls != nullptr ? controls->control_kind : kind_of_robot(parameters)),
      max_step_(parameters[key::sim::max_step]),
      max_turn_(parameters[key::sim::max_turn]),
      period_(parameters[key::sim::period]),
      track_(parameters[key::motion::track]),
      wheelbase_(parameters[key::motion::wheelbase]),
      encoder_offset_(parameters[key::motion::encoder_offset]),
      lever_(parameters[key::motion::laser_ahead], parameters[key::motion::laser_left]),
      distance_scale_(1 + parameters[key::sim::bias_distance]),
      turn_per_metre_(parameters[key::sim::bias_turn]) {}

double Robot::turning_radius() const {
  if (kind_ != ControlKind::ackermann) return 0;
  // The wheel with the encoder must keep rolling, or its reading would say nothing of the speed.
  return std::max(wheelbase_ / std::tan(steering_lock), 2 * std::abs(encoder_offset_));
}

Control Robot::control_for(const Command& command) const {
  const double forward = command.forward;
  Control control{.value = {forward, command.turn, 0}, .duration = period_};
  if (kind_ == ControlKind::relative_pose) {
    control.value = {forward, command.left, command.turn};
  } else if (kind_ == ControlKind::wheels) {
    control.value = {forward + command.turn * track_ / 2, forward - command.turn * track_ / 2, 0};
  } else if (kind_ == ControlKind::ackermann) {
    const double tightest = 1 / turning_radius();
    const double curvature = forward == 0 ? 0 : std::clamp(command.turn / forward, -tightest, tightest);
    control.value = {forward / period_ * (1 - curvature * encoder_offset_), std::atan(curvature * wheelbase_),
                     0};
  }
  return control;
}

Control Robot::biased(Control control) const {
  if (distance_scale_ == 1 && turn_per_metre_ == 0) return control;
  Vector3& u = control.value;
  switch (kind_) {
    case ControlKind::increments:
    case ControlKind::velocities:
      u[1] += turn_per_metre_ * u[0];
      u[0] *= distance_scale_;
      break;
    case ControlKind::holonomic_velocities:
    case ControlKind::relative_pose:
      u[2] += turn_per_metre_ * u.head<2>().norm();
      u.head<2>() *= distance_scale_;
      break;
    case ControlKind::turn_move_turn:
      u[2] += turn_per_metre_ * u[1];
      u[1] *= distance_scale_;
      break;
    case ControlKind::wheels: {
      const double distance = (u[0] + u[1]) / 2;
      const double half_difference = (u[0] - u[1] + turn_per_metre_ * distance * track_) / 2;
      u = {distance_scale_ * distance + half_difference, distance_scale_ * distance - half_difference, 0};
      break;
    }
    case ControlKind::ackermann:
      u[1] = std::atan(std::tan(u[1]) + turn_per_metre_ * wheelbase_);
      u[0] *= distance_scale_;
      break;
  }
  return control;
}

}  // namespace slamscope::sim
