#pragma once

#include <string>
#include <vector>

#include "core/parameters/table.h"

namespace slamscope::table {

/// A model as the parameter table knows it. `Input` is the kind of reading that it takes from a log.
template <typename Input>
struct ModelRows {
  std::string name;  ///< a value of `sensor.kind` or `motion.model`
  Input input;
  Rows own = {};                         ///< its parameters, which apply while it is chosen
  std::vector<std::string> shared = {};  ///< those of other models that it reads too
};

using SensorRows = ModelRows<SightingKind>;
using MotionRows = ModelRows<ControlKind>;

}  // namespace slamscope::table
