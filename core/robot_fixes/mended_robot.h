#pragma once

#include <initializer_list>
#include <optional>

#include "core/log/robot_frames.h"
#include "core/robot_fixes/robot_files.h"

namespace slamscope::robot_fixes {

/// What the files are written from.
struct MendedRobot {
  const Run& run;
  std::vector<Finding> findings;         ///< the sure ones
  RobotFrames frames;                    ///< with ROS's usual names, where the log is no bag
  std::vector<Range> faulty_times = {};  ///< of any finding, sure or not

  /// Of the findings that set any of these parameters, in any stream.
  [[nodiscard]] std::vector<std::string> causes_setting(std::initializer_list<std::string_view> names) const;
  /// A parameter file of ROS 2 or ROS 1. `notes` become comments, and `entries` are lines.
  [[nodiscard]] std::string parameter_file(const std::string& node, const std::vector<std::string>& notes,
                                           const std::vector<std::string>& entries) const;
  /// The node that publishes the odometry, as far as its topic tells.
  [[nodiscard]] std::string controller() const;
};

/// Each file begins with this, by which a later run knows what it may replace.
inline constexpr std::string_view file_mark = "Written by Slamscope (format 1)";

inline constexpr const char* to_do_file = "to_do.txt";

/// The mark and the notes, as lines that begin with "#".
[[nodiscard]] std::string comment_lines(const std::vector<std::string>& notes);
/// With a decimal point, without which ROS 2 refuses it as an integer and YAML 1.1 reads text.
[[nodiscard]] std::string yaml_number(double value, int digits);

void add_transforms(const MendedRobot& robot, std::vector<RobotFile>& files);
void add_drive(const MendedRobot& robot, std::vector<RobotFile>& files);
void add_noise(const MendedRobot& robot, std::vector<RobotFile>& files);
void add_landmarks(const MendedRobot& robot, std::vector<RobotFile>& files);

/// The lines that undo a finding in a driver; empty if it has no value to undo.
[[nodiscard]] std::string driver_changes(const Finding& finding, const Run& mended);
/// What to do where no file mends it.
[[nodiscard]] std::string advice_for(const Finding& finding, const Run& mended);

}  // namespace slamscope::robot_fixes
