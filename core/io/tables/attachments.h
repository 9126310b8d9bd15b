#pragma once

#include "core/io/text/records.h"
#include "core/log/log.h"

// A true map, a true path or the robot's own estimate, from a file of its own, for a log of any format.
namespace slamscope {

/// Whether a file or folder is a log, as opposed to a table that holds only a map.
[[nodiscard]] bool is_whole_log(const std::filesystem::path& path);

/// Replaces the log's map. The file is a table of landmarks, or a log that has a map.
void attach_map(const std::filesystem::path& file, Log& log, Ledger& ledger);

/// Replaces the log's truth, and starts there. The file is a table of poses or positions, a TUM file, or a
/// graph.
void attach_truth(const std::filesystem::path& file, Log& log, Ledger& ledger, const Progress& progress);

/// Adds an estimate, in any form that read_estimate() takes, before those that the log has.
void attach_own_estimate(const std::filesystem::path& file, Log& log, Ledger& ledger);

/// For the columns time, x, y and a heading, if any. A reference often runs far faster than the robot, so it
/// is interpolated at each frame rather than making frames. Returns whether any frame has a true pose now.
bool attach_truth_table(Records records, Log& log);

}  // namespace slamscope
