#include "core/robot_fixes/mended_robot.h"

#include <algorithm>

#include "core/io/bags/transforms.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/robot_fixes/quoting.h"

namespace slamscope::robot_fixes {

std::vector<std::string> MendedRobot::causes_setting(std::initializer_list<std::string_view> names) const {
  std::vector<std::string> causes;
  for (const Finding& finding : findings) {
    if (std::ranges::any_of(finding.fix, [&](const auto& entry) {
          return std::ranges::count(names, plain_row(parameter(entry.first)).name) > 0;
        }))
      causes.push_back(finding.cause);
  }
  return causes;
}

std::string MendedRobot::parameter_file(const std::string& node, const std::vector<std::string>& notes,
                                        const std::vector<std::string>& entries) const {
  std::string text =
      comment_lines(notes) + yaml_text(node) + (frames.is_ros1 ? ":\n" : ":\n  ros__parameters:\n");
  for (const std::string& entry : entries)
    text.append(frames.is_ros1 ? 2 : 4, ' ').append(entry).append("\n");
  return text;
}

std::string MendedRobot::controller() const {
  const std::vector<std::string_view> parts = split(frames.odometry_topic, "/");
  return parts.size() > 1 && bags::mentions(parts[parts.size() - 2], "cont drive")
             ? std::string(parts[parts.size() - 2])
             : "diff_drive_controller";
}

std::string comment_lines(const std::vector<std::string>& notes) {
  std::string text = "# " + std::string(file_mark) + "\n";
  for (const std::string& note : notes) text += "# " + one_line(note) + "\n";
  return text;
}

std::string yaml_number(double value, int digits) {
  std::string text = format_number(value, digits);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

}  // namespace slamscope::robot_fixes
