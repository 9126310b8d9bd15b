#pragma once

#include "core/io/tables/table_controls.h"
#include "core/parameters/parameters.h"

namespace slamscope {

struct TimedControl {
  Stamp time = 0;
  Vector3 value = Vector3::Zero();
  bool beside_sighting = false;
};

/// `wheels` is the value of `import.wheels`.
inline void add_table_controls(std::vector<TimedControl> controls, std::string_view wheels,
                               LogBuilder& builder, Log& log) {
  std::vector<ControlReading> readings;
  readings.reserve(controls.size());
  for (const TimedControl& control : controls)
    readings.push_back({control.time, control.value, control.beside_sighting});
  Parameters choice;
  choice.set("import.wheels", wheels == "auto" || wheels == "cumulative" ? wheels : "increments");
  add_controls(std::move(readings), static_cast<WheelTravel>(choice.integer("import.wheels")), builder, log);
}

}  // namespace slamscope
