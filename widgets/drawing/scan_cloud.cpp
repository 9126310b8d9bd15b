#include "widgets/drawing/scan_cloud.h"

#include <algorithm>

#include "core/experiment/setup.h"
#include "core/metrics/sharpness.h"
#include "core/models/sensor_calibration.h"
#include "core/parameters/keys.h"
#include "core/scans/beams.h"

namespace slamscope {

ScanCloud make_scan_cloud(const Run& run) {
  constexpr std::size_t most_scans = 1500;
  constexpr std::size_t most_points = 150'000;
  ScanCloud cloud;

  const Setup& setup = run.setup();
  std::vector<SensorCalibration> calibrations;
  for (int stream = 0; stream < setup.sensor_count(); ++stream) {
    calibrations.emplace_back(setup.sensor(stream).parameters);
    if (!setup.sensor(stream).front_end || !setup.sensor(stream).parameters[key::sensor::enabled]) continue;
    for (const std::size_t frame : spread_scans(run, stream, most_scans)) cloud.frames.push_back(frame);
  }
  std::ranges::sort(cloud.frames);
  std::size_t beams = 0;
  for (const std::size_t frame : cloud.frames) beams += run.log().frames[frame].scan->ranges.size();
  const std::size_t stride = beams / most_points + 1;

  for (const std::size_t frame : cloud.frames) {
    const Scan& scan = *run.log().frames[frame].scan;
    const SensorCalibration& calibration = calibrations[scan.stream];
    const PendingLandmark::View& limits = setup.sensor(scan.stream).view;
    const features::View view{limits.max_range, limits.fov};
    cloud.mounts.push_back(limits.mount());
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
