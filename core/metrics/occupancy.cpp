#include "core/metrics/occupancy.h"

#include <Eigen/Geometry>

#include "core/experiment/setup.h"
#include "core/metrics/sharpness.h"
#include "core/parameters/keys.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/grids/grid_mapper.h"
#include "core/scans/matching/constants.h"

namespace slamscope {

OccupancyGrid occupancy_of(const Run& run, std::span<const Pose> path) {
  constexpr std::size_t most_scans = 6000;  // of each stream; more add time, and nothing to see
  constexpr double most_cells = 3e7;        // 270 m square at 5 cm
  constexpr double margin = 0.5;            // [m]
  std::vector<std::pair<Pose, std::vector<Eigen::Vector2f>>> scans;
  Eigen::AlignedBox2d box;
  for (int stream = 0; stream < run.setup().sensor_count(); ++stream) {
    const SensorSetup& sensor = run.setup().sensor(stream);
    if (!sensor.front_end || !sensor.parameters[key::sensor::enabled]) continue;
    const CorrectedScans corrected(sensor.parameters);
    const features::View view{scan_match::Constants().longest_range, 2 * pi};
    for (const std::size_t frame : spread_scans(run, stream, most_scans)) {
      auto& [pose, points] = scans.emplace_back(sensor.sensor_pose(path[frame]), 0);
      const Matrix2 turn = rotation(pose.z());
      box.extend(pose.head<2>());
      for (const features::Return& hit : view.returns(corrected.of(*run.log().frames[frame].scan))) {
        points.emplace_back(hit.point().cast<float>());
        box.extend(pose.head<2>() + turn * hit.point());
      }
    }
  }
  if (scans.empty()) return {};
  GridMapper mapper(box.min().array() - margin, box.max().array() + margin, most_cells);
  for (const auto& [pose, points] : scans) mapper.add(pose, points);
  return mapper.grid();
}

}  // namespace slamscope
