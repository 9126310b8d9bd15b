#include "core/checking/stages/motion_step.h"

#include "core/math/pose.h"

namespace slamscope::checking::stages {
namespace {

/// Turns the step by a share of its own turn, and scales it by a function of that turn with this slope.
void swing(MotionStep& step, double share, double scale, double scale_by_turn) {
  const Matrix3 axes = turned_by(share * step.change.z());
  const Point turned = axes.topLeftCorner<2, 2>() * step.change.head<2>();
  Matrix3 J = axes;
  J.topLeftCorner<2, 2>() *= scale;
  J.topRightCorner<2, 1>() = scale * share * perpendicular(turned) + scale_by_turn * turned;
  step.change.head<2>() = scale * turned;
  step.plain_G = axes * step.G;
  step.G = J * step.G;
}

}  // namespace

Matrix3 turned_by(double angle) {
  Matrix3 axes = Matrix3::Identity();
  axes.topLeftCorner<2, 2>() = rotation(angle);
  return axes;
}

MotionStep motion_step(const LogData& log, const Control& control, double heading, Integration integration) {
  const Motion motion = log.motion->move({0, 0, heading}, control);
  MotionStep step{control, heading, motion.pose, motion.by_pose, motion.by_control, motion.by_control};
  step.change.z() = wrap(motion.pose.z() - heading);
  if (const double whole = motion.by_control.row(2).dot(control.value);
      std::abs(wrap(whole - step.change.z())) < 1e-9)
    step.change.z() = whole;
  if (log.log().control_kind == ControlKind::wheels) {  // whose own model steps along the midpoint's heading
    swing(step, -0.5, 1, 0);
    step.plain_G = step.G;
  }
  const double half = step.change.z() / 2;
  if (integration == Integration::midpoint) swing(step, 0.5, 1, 0);
  if (integration == Integration::turn_first) swing(step, 1, 1, 0);
  if (integration == Integration::arc) {
    const bool is_tiny = std::abs(half) < 1e-4;
    const double chord = is_tiny ? 1 - half * half / 6 : std::sin(half) / half;  // over the arc's length
    swing(step, 0.5, chord, is_tiny ? -half / 6 : (std::cos(half) - chord) / (2 * half));
  }
  if (!motion.by_pose.isIdentity(0)) step.F.topRightCorner<2, 1>() = perpendicular(step.change.head<2>());
  return step;
}

std::vector<Integration> fair_integrations(const LogData& log) {
  using enum Integration;
  const ControlKind kind = log.log().control_kind;
  if (kind == ControlKind::turn_move_turn || kind == ControlKind::relative_pose) return {euler};
  return kind == ControlKind::wheels ? std::vector{midpoint, euler, arc} : std::vector{euler, midpoint, arc};
}

}  // namespace slamscope::checking::stages
