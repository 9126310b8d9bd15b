#pragma once

#include <vector>

#include "core/models/sensor_calibration.h"

// A scanner turns while the robot moves, so each beam starts from another pose.
namespace slamscope::features {

/// Where odometry alone puts the sensor, at any time.
class SensorTrack {
 public:
  SensorTrack(const Log& log, const Parameters& parameters);

  /// The same by laying each of a stream's scans on the one before, for a log with no odometry.
  [[nodiscard]] static SensorTrack from_scans(const Log& log, const Parameters& parameters, int stream);

  /// Held at either end of the log.
  [[nodiscard]] Pose at(double time) const;

 private:
  SensorTrack() = default;

  std::vector<double> times_;
  std::vector<Pose> robot_;
  Pose mount_ = Pose::Zero();
};

/// The scan as if every beam had been taken at `time`, still in the sensor's own units. The sweep starts then
/// and lasts |sweep| seconds; it runs from the last beam to the first if `sweep` is negative.
[[nodiscard]] Scan straightened(const Scan& scan, double time, double sweep, const SensorTrack& track,
                                const SensorCalibration& calibration);

/// The log with every scan of one stream straightened, as that stream's `parameters` say.
[[nodiscard]] Log with_straight_scans(Log log, const Parameters& parameters, int stream = 0);

}  // namespace slamscope::features
