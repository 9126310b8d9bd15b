#pragma once

#include "core/io/log_builder.h"

namespace slamscope {

enum class WheelTravel;  ///< the values of `import.wheels`

struct ControlReading {
  Timestamp time;
  Vector3 value = Vector3::Zero();
  bool beside_sighting = false;  ///< on the same row
};

/// Adds a table's controls to a log. One that is repeated on each sighting's row counts once.
void add_controls(std::vector<ControlReading> controls, WheelTravel wheels, LogBuilder& builder, Log& log);

}  // namespace slamscope
