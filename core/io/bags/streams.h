#pragma once

#include "core/io/bags/clocks.h"
#include "core/io/bags/roles.h"
#include "core/io/tables/table_log_reader.h"
#include "core/log/robot_frames.h"
#include "core/parameters/parameters.h"

// From the chosen topics to the streams of a log. All but scans go as typed rows of a table log, and so get
// its checks.
namespace slamscope::bags {

/// Up to three numbers for each message.
struct Series {
  std::vector<Nanoseconds> times;
  std::vector<Vector3> values;
};

/// What the streams share while a bag is read.
struct Reading {
  Recording& recording;
  const Transforms& transforms;
  TableLogReader& reader;
  Ledger& ledger;
  Clocks clocks = {};
  std::string base = {};  ///< the robot's frame
  std::vector<std::string> notices = {};
  std::map<const Topic*, SensorJoint> joints = {};  ///< of the sensors that are fixed to the robot

  /// Of the messages for which `value_of` gives something finite. The others are reported as having `lack`.
  [[nodiscard]] Series series(const Topic& topic, const char* lack,
                              const std::function<std::optional<Vector3>(const Value&)>& value_of);
  /// `meanings` are those of the first values.
  void hand_over(const Topic& topic, const Series& series, const std::vector<Heading>& meanings,
                 const std::vector<CellValue>& ids = {});
  /// Where a sensor sits on the robot. Empty, with a notice, if the frames do not say.
  [[nodiscard]] std::optional<Transform3> mount_of(const std::string& frame, const Topic& topic);
  /// A sensor's parameter goes to the stream that is being read.
  void suggest(const std::string& name, double value);
  /// A sensor whose z axis is level is a camera, and looks along it. Returns the mount as the filter has it.
  Pose suggest_sensor_mount(const Topic& topic, const Transform3& mount, bool may_be_mirrored);
};

/// A column in the unit that ROS prescribes.
[[nodiscard]] Heading in_si(Column column);

/// The pose in any message that has one, in three dimensions.
[[nodiscard]] std::optional<Transform3> transform_in(const Value& message);

/// The turn about the robot's vertical since the first message, in each value's x [rad].
[[nodiscard]] Series integrated_gyro(Reading& reading, const Topic& topic);

/// The turn between two times by that; empty where the gyro was not running.
[[nodiscard]] std::optional<double> turn_between(const Series& gyro, Nanoseconds from, Nanoseconds to);

/// From poses or speeds. The turn of `gyro`, if given, replaces the odometry's own.
void read_motion(Reading& reading, const Candidate& odometry, const Topic* gyro);
/// The same from a JointState. What `import` and the transforms do not say of the wheels' size is fitted to
/// the poses of `reference`, if that is given.
void read_wheels(Reading& reading, const Topic& topic, const Topic* gyro, const Parameters& import,
                 const Topic* reference);
/// As a stream beside the wheels.
void read_gyro(Reading& reading, const Topic& topic);
void read_compass(Reading& reading, const Topic& topic);
void read_fixes(Reading& reading, const Topic& topic);
void read_true_poses(Reading& reading, const Topic& topic);
void read_sightings(Reading& reading, const Topic& topic);
void read_scans(Reading& reading, const Topic& topic);
/// As scans, of the points between the heights that `import` gives.
void read_clouds(Reading& reading, const Topic& topic, const Parameters& import, const Progress& progress);

/// Into the finished log, whose clock it needs.
void read_own_estimate(Reading& reading, const Topic& topic, Log& log);

[[nodiscard]] SensorJoint joint_of(const Reading& reading, const std::string& frame, const Topic& topic);
/// Once the log is finished.
[[nodiscard]] std::shared_ptr<const RobotFrames> robot_frames_of(const Reading& reading,
                                                                 const ChosenTopics& chosen);

/// An inertial unit counts from wherever it was switched on, or from magnetic north.
void suggest_compass_offset(Log& log, Ledger& ledger);

}  // namespace slamscope::bags
