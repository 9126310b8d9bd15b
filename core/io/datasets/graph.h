#pragma once

#include "core/io/text/table.h"
#include "core/log/log.h"

namespace slamscope {

/// A landmark graph in iSAM, TORO or g2o text: its chain of odometry, and its sightings of points.
[[nodiscard]] bool is_graph(const Table& table);
[[nodiscard]] Log read_graph(const Table& table);

}  // namespace slamscope
