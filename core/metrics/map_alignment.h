#pragma once

#include <vector>

#include "core/run/run.h"

namespace slamscope {

/// The log's true map, moved onto the run's final map if the log has it in another frame: by ids where there
/// are any, else by shape. Empty if the two cannot be laid on each other.
[[nodiscard]] std::vector<TrueLandmark> true_map_in_filter_frame(const Run& run);

}  // namespace slamscope
