// The wheels' calibration, for diff_drive_controller or for a car.
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/robot_fixes/mended_robot.h"

namespace slamscope::robot_fixes {
namespace {

/// The controller has v = (r_R φ_R + r_L φ_L) / 2 and ω = (r_R φ_R − r_L φ_L) / b, and multiplies each r, and
/// b.
RobotFile differential_drive(const MendedRobot& robot, const std::vector<std::string>& causes) {
  const Parameters& p = robot.run.parameters();
  const double distance = p[key::motion::distance_scale];
  const double left = 1 / (distance * p[key::motion::left_scale]);
  const double right = 1 / (distance * p[key::motion::right_scale]);
  const double separation = p[key::motion::turn_scale] / distance;
  std::vector<std::string> notes = {
      "The log does not hold the old multipliers. Where yours is not the default of 1.0, multiply the two.",
      "With another driver, multiply its wheel radii and its wheel separation by these."};
  if (robot.frames.is_ros1)
    notes.emplace_back(
        "Fold any wheel_radius_multiplier into the two below and remove it, as it overrides them.");
  for (const auto& [side, multiplier] : {std::pair{"left", left}, {"right", right}}) {
    if (multiplier < 0)
      notes.push_back(std::string("First reverse the sign of the ") + side +
                      " wheel's encoder, which no multiplier should do.");
  }
  if (separation < 0)
    notes.emplace_back("First swap the left and the right wheel's names: the turns have the wrong sign.");
  if (std::abs(left) != std::abs(right) && robot.run.log().control_kind != ControlKind::wheels)
    notes.push_back("The two radii differ by this much if the wheels are " +
                    format_number(p[key::motion::track], 4) +
                    " m apart. If not, give their distance and diagnose again (motion.track).");
  const auto entry = [](const char* name, double value) {
    return name + (": " + yaml_number(std::abs(value), 5)) + "  # was 1.0";
  };
  return {"diff_drive_controller.yaml",
          robot.parameter_file(
              robot.controller(), notes,
              {entry("left_wheel_radius_multiplier", left), entry("right_wheel_radius_multiplier", right),
               entry("wheel_separation_multiplier", separation)}),
          causes};
}

RobotFile steered_drive(const MendedRobot& robot, const std::vector<std::string>& causes) {
  const Parameters& p = robot.run.parameters();
  const double offset = p[key::motion::steering_offset];
  std::string text = comment_lines({"The log does not hold the old values, so these are changes to them."});
  if (offset != 0)
    text += "steering offset: add " + format_number(-offset, 4) +
            " rad to each steering angle that is read; it reads " + format_number(offset, 4) +
            " rad (left is positive) while the car drives straight.\n" + "With vesc_ackermann: add " +
            format_number(offset, 4) +
            " times steering_angle_to_servo_gain to steering_angle_to_servo_offset.\n";
  if (const double scale = p[key::motion::turn_scale]; scale != 1)
    text += "steering gain: multiply each steering angle, after any offset, by " +
            format_number(1 / scale, 5) + ". The log cannot tell this from a wrong wheelbase.\n";
  if (const double scale = p[key::motion::distance_scale]; scale != 1)
    text += "wheel radius: multiply it by " + format_number(1 / scale, 5) + ".\n";
  return {"steering.txt", text, causes};
}

}  // namespace

void add_drive(const MendedRobot& robot, std::vector<RobotFile>& files) {
  const std::vector<std::string> causes =
      robot.causes_setting({key::motion::distance_scale, key::motion::turn_scale, key::motion::left_scale,
                            key::motion::right_scale, key::motion::steering_offset});
  const ControlKind kind = robot.run.log().control_kind;
  if (causes.empty() || kind == ControlKind::holonomic_velocities) return;
  files.push_back(kind == ControlKind::ackermann ? steered_drive(robot, causes)
                                                 : differential_drive(robot, causes));
}

}  // namespace slamscope::robot_fixes
