#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "core/math/types.h"

namespace slamscope {

struct TrajectoryRow {
  double time = 0;  ///< since the log's time origin [s]
  Pose pose = Pose::Zero();
  /// Half a unit in the last digit that the file keeps, for the time and for each of x, y, θ.
  double time_rounding = 0;
  Vector3 rounding = Vector3::Zero();
};

/// Reads somebody's estimate, a table with the columns `time,x,y,theta`. A pose that is NaN or infinite, as
/// from a filter that blew up, is kept.
[[nodiscard]] std::vector<TrajectoryRow> read_trajectory(const std::filesystem::path& path,
                                                         std::int64_t time_origin = 0);

}  // namespace slamscope
