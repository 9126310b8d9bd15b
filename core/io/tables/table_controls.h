#pragma once

#include "core/io/log_builder.h"

namespace slamscope {

struct TimedControl {
  Stamp time = 0;
  Vector3 value = Vector3::Zero();
  bool beside_sighting = false;  ///< on the same row
};

/// Adds a table's controls to a log. One that is repeated on each sighting's row counts once. `wheels` is the
/// value of `import.wheels`.
void add_table_controls(std::vector<TimedControl> controls, std::string_view wheels, LogBuilder& builder,
                        Log& log);

}  // namespace slamscope
