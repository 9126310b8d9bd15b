#pragma once

#include "core/io/files/log_files.h"
#include "core/log/log.h"
#include "core/platform/progress.h"

namespace slamscope {

/// A user's own log, in one table or several, whose columns are known by their names.
[[nodiscard]] Log read_table_log(const std::vector<std::filesystem::path>& tables, const LogFiles& files,
                                 const Assignments& import, const Progress& progress);

}  // namespace slamscope
