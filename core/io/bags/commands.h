#pragma once

#include <vector>

#include "core/log/log.h"

namespace slamscope {

/// The turn rates that a bag's robot was told to drive, each of which holds until the next. Empty if there
/// are none, or if they serve as the odometry. It may read the bag again.
[[nodiscard]] std::vector<GyroReading> commanded_turn_rates(const Log& log, const Progress& progress);

}  // namespace slamscope
