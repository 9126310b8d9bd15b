#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "core/diagnosis/findings.h"
#include "core/run/run.h"

namespace slamscope {

/// A fix in the robot's own terms: text to paste, with the old values beside the new.
struct RobotFile {
  std::string name;
  std::string text;
  std::vector<std::string> causes = {};  ///< of the findings that it mends
};

/// For the sure ones among the findings. `mended` is the run with their fixes.
[[nodiscard]] std::vector<RobotFile> robot_files(const Run& mended, std::span<const Finding> findings);

/// What to paste or to do for one finding; empty if it is not sure.
[[nodiscard]] std::string robot_fix_for(const Finding& finding, const Run& mended,
                                        std::span<const RobotFile> files);

/// Replaces what an earlier call wrote there. Throws an InputError rather than replace any other file.
void write_robot_files(const std::filesystem::path& folder, std::span<const RobotFile> files,
                       std::span<const std::filesystem::path> inputs);

}  // namespace slamscope
