#include "core/io/estimates/trajectory_reader.h"

#include "core/io/estimates/estimate_table.h"

namespace slamscope {

std::vector<TrajectoryRow> read_trajectory(const std::filesystem::path& path, std::int64_t time_origin) {
  return read_estimate(path, time_origin).rows;
}

}  // namespace slamscope
