#pragma once

#include <filesystem>

#include "core/log/log.h"

namespace slamscope {

/// Writes a log as a table log that reads back to the same numbers.
void write_table_log(const Log& log, const std::filesystem::path& path);
[[nodiscard]] std::string table_log_text(const Log& log);

}  // namespace slamscope
