#pragma once

#include "core/io/files/log_files.h"
#include "core/log/log.h"
#include "core/platform/progress.h"

namespace slamscope {

/// Wheel encoders and scans of a room, from MIT 2.160.
[[nodiscard]] bool is_walls(const LogFiles& files);
[[nodiscard]] Log read_walls(const LogFiles& files, const Progress& progress);

}  // namespace slamscope
