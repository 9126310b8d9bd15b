#pragma once

#include <vector>

#include "core/scans/sweep.h"

// A survey looks at a sample of a log's scans before any filter runs, to find the settings that suit them.
namespace slamscope::features {

struct TimedScan {
  double time = 0;  ///< as stamped [s]
  const Scan* scan = nullptr;
};

/// Two scans, far enough apart for odometry to err between them and near enough to show the same things.
struct ScanPair {
  TimedScan first;
  TimedScan second;
  double distance = 0;  ///< driven between them [m]
  double turn = 0;      ///< both ways added up [rad]
};

struct ScanSample {
  /// The log must outlive this. Without scans there are no pairs.
  ScanSample(const Log& log, const Parameters& parameters);

  SensorTrack track;
  SensorCalibration calibration;
  std::vector<ScanPair> pairs;  ///< spread over the drive; over the time, if the robot hardly moves
  bool moves = true;
  double period = 0;        ///< the usual time from one scan to the next [s]
  double beam_spacing = 0;  ///< [rad]
  double view = 0;          ///< the angle over which beams come back [rad]
  double range_noise = 0;   ///< [m]
  bool all_round = false;
  double stated_sweep = 0;  ///< negative if the last beam is the earliest [s]

  /// A stamp is the time of the first beam, so a sweep that runs backwards starts before it [s].
  [[nodiscard]] double stated_delay() const { return std::max(0.0, -stated_sweep); }
};

}  // namespace slamscope::features
