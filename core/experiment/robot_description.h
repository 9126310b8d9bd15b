#pragma once

#include "core/experiment/source.h"

namespace slamscope {

/// Whether a parameter speaks of one drive, and so must not be carried to another log.
[[nodiscard]] bool belongs_to_one_log(const std::string& name);

/// As open_source(), with the robot that a scenario file describes: its geometry, mounting, clocks,
/// calibration and noise, and how its logs are read. `flags` are laid over those.
[[nodiscard]] Source open_source_like(const std::string& name, const std::filesystem::path& description,
                                      const Assignments& flags, const Progress& progress = {});

}  // namespace slamscope
