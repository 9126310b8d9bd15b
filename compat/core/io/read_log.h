#pragma once

#include "core/experiment/open_log.h"

namespace slamscope {

/// As open_log(), but with a single stream unless `import` says otherwise: its callers know of no others.
[[nodiscard]] inline Log read_log(const std::filesystem::path& path, const Assignments& import = {},
                                  const Progress& progress = {}) {
  Assignments stated = import;
  stated.emplace("import.streams", "single");
  return open_log(path, stated, progress);
}

/// Reads a map alone (`id,landmark_x,landmark_y`, or rows of `id x y`), or the true map of a log.
[[nodiscard]] Log read_map(const std::filesystem::path& path);

}  // namespace slamscope
