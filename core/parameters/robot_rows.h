#pragma once

#include "core/parameters/table.h"

namespace slamscope::table {

inline constexpr const char* robot_group = "Mounting, clocks, calibration";
inline constexpr const char* planted_group = "Planted faults";

/// How a real robot departs from its drawing. Each row describes the log, and its default changes nothing.
[[nodiscard]] Rows robot_rows();

}  // namespace slamscope::table
