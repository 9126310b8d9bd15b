#pragma once

#include "core/io/files/log_files.h"
#include "core/log/log.h"
#include "core/platform/progress.h"

namespace slamscope {

/// One robot of the UTIAS Multi-Robot Cooperative Localization and Mapping data.
[[nodiscard]] bool is_mrclam(const LogFiles& files);
[[nodiscard]] Log read_mrclam(const LogFiles& files, const Progress& progress);

}  // namespace slamscope
