#pragma once

#include <filesystem>

#include "core/log/log.h"
#include "core/platform/progress.h"

namespace slamscope {

/// Reads a log file or folder of any known format, told by content. `import` holds the `import.*` parameters.
/// Its scans are not surveyed and its account has no summary yet: open_log() does both.
/// Throws an InputError with the file, the line and the cause.
[[nodiscard]] Log read_recorded_log(const std::filesystem::path& path, const Assignments& import = {},
                                    const Progress& progress = {});

/// Reads a map alone (`id,landmark_x,landmark_y`, or rows of `id x y`), or the true map of a log.
[[nodiscard]] Log read_map(const std::filesystem::path& path);

}  // namespace slamscope
