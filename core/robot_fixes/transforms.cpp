// Where each sensor sits, as a URDF joint and as a static transform.
#include <algorithm>

#include "core/math/pose.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/robot_fixes/mended_robot.h"
#include "core/robot_fixes/quoting.h"

namespace slamscope::robot_fixes {
namespace {

using Eigen::Isometry3d;

struct JointChange {
  SensorJoint joint;
  Isometry3d origin;
};

/// A mount in three dimensions. One that is mirrored hangs upside down.
Isometry3d lifted(const Pose& mount, bool is_mirrored, double height) {
  return Eigen::Translation3d(mount.x(), mount.y(), height) * Eigen::AngleAxisd(mount.z(), Vector3::UnitZ()) *
         Eigen::AngleAxisd(is_mirrored ? pi : 0, Vector3::UnitX());
}

/// The move is level in the robot's frame, so the sensor keeps its height and its tilt.
void add_change(SensorJoint joint, const Pose& mount, bool is_mirrored, std::vector<JointChange>& changes) {
  if (pose_difference(mount, joint.mount).norm() < 1e-6 && is_mirrored == joint.is_mirrored) return;
  if (joint.child.empty() || joint.child == joint.parent) joint.child = "sensor_link";
  const Isometry3d in_base = joint.parent_in_base * joint.origin;
  const double height = in_base.translation().z();
  const Isometry3d move =
      lifted(mount, is_mirrored, height) * lifted(joint.mount, joint.is_mirrored, height).inverse();
  changes.push_back({joint, joint.parent_in_base.inverse() * move * in_base});
}

/// x, y, z, roll, pitch and yaw, where R = Rz(yaw) Ry(pitch) Rx(roll) as in URDF and tf2.
std::array<std::string, 6> numbers_of(const Isometry3d& transform) {
  const Matrix3 R = transform.linear();
  const bool points_up_or_down = std::hypot(R(0, 0), R(1, 0)) < 1e-6;
  const std::array<double, 6> values = {
      transform(0, 3),
      transform(1, 3),
      transform(2, 3),
      points_up_or_down ? 0 : std::atan2(R(2, 1), R(2, 2)),
      std::atan2(-R(2, 0), std::hypot(R(0, 0), R(1, 0))),
      points_up_or_down ? std::atan2(-R(0, 1), R(1, 1)) : std::atan2(R(1, 0), R(0, 0))};
  std::array<std::string, 6> numbers;
  std::ranges::transform(values, numbers.begin(),
                         [](double value) { return format_number(std::round(value * 1e4) / 1e4 + 0.0, 10); });
  return numbers;
}

std::string urdf_origin(const Isometry3d& transform) {
  const auto numbers = numbers_of(transform);
  return "xyz=\"" + join(std::span(numbers).first(3), " ") + "\" rpy=\"" +
         join(std::span(numbers).last(3), " ") + "\"";
}

std::string old_value(const SensorJoint& joint) {
  const std::string topic = joint.topic.empty() ? "" : joint.topic + ": ";
  return topic + (joint.is_stated ? "was " + urdf_origin(joint.origin)
                                  : "the log had no transform, so add the height and the tilt yourself, and "
                                    "give its messages this frame");
}

std::string urdf_joint(const JointChange& change) {
  const SensorJoint& joint = change.joint;
  return "  <joint name=\"" + xml_text(joint.child) + "_joint\" type=\"fixed\">\n    <parent link=\"" +
         xml_text(joint.parent) + "\"/>\n    <child link=\"" + xml_text(joint.child) + "\"/>\n    " +
         xml_comment(one_line(old_value(joint))) + "\n    <origin " + urdf_origin(change.origin) +
         "/>\n  </joint>\n";
}

std::string transform_command(const JointChange& change, bool is_ros1) {
  constexpr const char* period = " 100";  // at which ROS 1's tf repeats it [ms]
  const auto [x, y, z, roll, pitch, yaw] = numbers_of(change.origin);
  const std::string parent = shell_word(change.joint.parent);
  const std::string child = shell_word(change.joint.child);
  return "# " + one_line(old_value(change.joint)) + "\n" +
         (is_ros1 ? "rosrun tf static_transform_publisher " +
                        join(std::array{x, y, z, yaw, pitch, roll, parent, child}, " ") + period
                  : "ros2 run tf2_ros static_transform_publisher --x " + x + " --y " + y + " --z " + z +
                        " --roll " + roll + " --pitch " + pitch + " --yaw " + yaw + " --frame-id " + parent +
                        " --child-frame-id " + child) +
         " &\n";
}

std::vector<JointChange> changed_joints(const MendedRobot& robot) {
  const Log& log = *robot.run.experiment.log;
  const Parameters& parameters = robot.run.parameters();
  // The robot's frame is that of its wheels, so a drift angle is every sensor turned the other way.
  const Pose to_wheels(0, 0, -parameters[key::motion::drift_angle]);
  std::vector<JointChange> changes;
  for (int i = 0; i < log.stream_count(); ++i) {
    std::optional<SensorJoint> joint =
        i < std::ssize(robot.frames.streams) ? robot.frames.streams[i] : std::nullopt;
    if (!log.robot_frames)
      joint = SensorJoint{"", robot.frames.base, log.streams.empty() ? "" : log.stream(i).name};
    if (!joint || !robot.run.experiment.traits.of_stream(i).has_sightings) continue;
    const Parameters own = stream_parameters(parameters, log, i);
    add_change(*joint, compose(to_wheels, sensor_mount(own)), own[key::sensor::mirrored], changes);
  }
  if (robot.run.experiment.traits.has_gps) {
    const Point antenna = to_world(to_wheels, antenna_mount(parameters).head<2>());
    add_change(robot.frames.antenna.value_or(SensorJoint{"", robot.frames.base, "gps_link"}),
               {antenna.x(), antenna.y(), 0}, false, changes);
  }
  return changes;
}

}  // namespace

void add_transforms(const MendedRobot& robot, std::vector<RobotFile>& files) {
  const std::vector<std::string> causes = robot.causes_setting(
      {key::sensor::offset, key::sensor::offset_left, key::sensor::yaw, key::sensor::mirrored,
       key::gps::offset, key::gps::offset_left, key::motion::drift_angle});
  const std::vector<JointChange> changes = changed_joints(robot);
  if (causes.empty() || changes.empty()) return;
  std::vector<std::string> notes = {
      "In metres and radians. Change the joint or its static transform, whichever publishes it."};
  if (!robot.causes_setting({key::sensor::yaw, key::motion::drift_angle}).empty())
    notes.emplace_back(
        "The log cannot tell a turned sensor from a robot that drives at an angle. This yaw fixes either.");
  if (!robot.causes_setting({key::sensor::mirrored}).empty())
    notes.emplace_back(
        "The log cannot tell a sensor that is upside down from a driver that counts clockwise. This roll "
        "fixes either.");
  std::string urdf = xml_comment(file_mark) + "\n";
  for (const std::string& note : notes) urdf += xml_comment(note) + "\n";
  urdf += "<robot name=\"fixes\">\n";
  std::string commands = comment_lines(notes);
  for (const JointChange& change : changes) {
    urdf += urdf_joint(change);
    commands += transform_command(change, robot.frames.is_ros1);
  }
  files.push_back({"mounting.urdf", urdf + "</robot>\n", causes});
  files.push_back({"static_transforms.sh", commands, causes});
}

}  // namespace slamscope::robot_fixes
