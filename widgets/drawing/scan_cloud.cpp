#include "widgets/drawing/scan_cloud.h"

#include "core/metrics/sharpness.h"
#include "core/models/sensor_calibration.h"
#include "core/parameters/keys.h"
#include "core/scans/beams.h"

namespace slamscope {

ScanCloud make_scan_cloud(const Run& run) {
  constexpr std::size_t most_scans = 1500;
  constexpr std::size_t most_points = 150'000;
  ScanCloud cloud;
  if (!run.experiment.traits.has_scans) return cloud;
  cloud.frames = spread_scans(run, most_scans);
  std::size_t beams = 0;
  for (const std::size_t frame : cloud.frames) beams += run.log().frames[frame].scan->ranges.size();
  const std::size_t stride = beams / most_points + 1;

  const SensorCalibration calibration(run.parameters());
  const features::View view{run.parameters()[key::sensor::max_range], run.parameters()[key::sensor::fov]};
  for (const std::size_t frame : cloud.frames) {
    const Scan& scan = *run.log().frames[frame].scan;
    const std::size_t count = scan.angles ? std::min(scan.angles->size(), scan.ranges.size()) : 0;
    // Each scan starts at another beam, so that together they leave no stripes.
    for (std::size_t i = cloud.ends.size() % stride; i < count; i += stride) {
      const double angle = calibration.corrected_angle((*scan.angles)[i]);
      if (scan.ranges[i] > 0 && scan.ranges[i] <= view.max_range && view.covers(angle))
        cloud.points.emplace_back(
            (calibration.corrected_range(scan.ranges[i]) * direction(angle)).cast<float>());
    }
    cloud.ends.push_back(cloud.points.size());
  }
  return cloud;
}

}  // namespace slamscope
