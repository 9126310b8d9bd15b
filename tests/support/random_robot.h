#pragma once

#include <string>
#include <vector>

#include "core/log/log.h"

namespace slamscope::test {

struct PlantedFault {
  std::string cause;
  Assignments values;  ///< the parameters that describe it
};

/// A stranger's log, made without Slamscope's models or its simulator: a table with no truth, and no word of
/// its noise.
struct RandomRobot {
  std::string table;
  Assignments flags;  ///< what its owner would state: a car's geometry, and perhaps the task
  std::string description;
  std::vector<PlantedFault> faults;
};

/// Its odometry, sensors, route and noise are drawn from the seed, as are this many faults and their sizes.
[[nodiscard]] RandomRobot random_robot(unsigned seed, int fault_count);

}  // namespace slamscope::test
