#pragma once

#include "core/io/text/table.h"
#include "core/log/log.h"

namespace slamscope {

/// A landmark graph in iSAM, TORO or g2o text: its chain of odometry, and its sightings of points.
[[nodiscard]] bool is_graph(const Table& table);
/// With `all_streams`, lone bearings beside sightings with a range are a second stream.
[[nodiscard]] Log read_graph(const Table& table, bool all_streams = false);

}  // namespace slamscope
