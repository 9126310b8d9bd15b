#pragma once

#include <filesystem>

#include "core/log/log.h"
#include "core/platform/progress.h"

namespace slamscope {

/// Reads a log file or folder of any known format, told by content, and surveys its scans. `stated` are the
/// user's parameters: `import.*` say how it is read, and the others how its scans are to be understood.
/// Throws an InputError with the file, the line and the cause.
[[nodiscard]] Log open_log(const std::filesystem::path& path, const Assignments& stated = {},
                           const Progress& progress = {});

}  // namespace slamscope
