#pragma once

#include "core/io/files/log_files.h"
#include "core/io/text/table.h"
#include "core/log/log.h"

namespace slamscope {

/// Lines of ODOMETRY and SENSOR from Freiburg's Robot Mapping course, with the map in world.dat.
[[nodiscard]] bool is_freiburg(const Table& table);
[[nodiscard]] Log read_freiburg(const Table& table, const LogFiles& files);

}  // namespace slamscope
