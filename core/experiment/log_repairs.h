#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// The log with every repair that the parameters ask for, but for those of its clocks: the same log if they
/// ask for none. Says in `notices` what is left out, and throws an InputError for a list that cannot be read.
[[nodiscard]] std::shared_ptr<const Log> with_repairs(std::shared_ptr<const Log> log,
                                                      const Parameters& parameters,
                                                      std::vector<std::string>& notices);

/// The values under which none is made.
[[nodiscard]] const Assignments& no_repairs();

/// What iron on the robot adds to a compass reading [rad].
[[nodiscard]] double iron_deviation(double reading, const Point& iron);

}  // namespace slamscope
