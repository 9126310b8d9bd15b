#pragma once

#include "core/io/files/log_files.h"
#include "core/io/text/records.h"

namespace slamscope {

/// A table with its header, or with the columns that `import.columns` assigns. Empty if it has neither.
[[nodiscard]] std::optional<Records> name_columns(Table& table, const LogFiles& files,
                                                  std::string_view columns);

/// The tables that make one log with what the user opened. Empty for a folder that has none. `all_streams` is
/// for `import.streams=all`.
[[nodiscard]] std::vector<std::filesystem::path> table_group(const LogFiles& files, std::string_view columns,
                                                             bool all_streams = false);

}  // namespace slamscope
