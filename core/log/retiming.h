#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/log/log.h"

namespace slamscope {

/// For each stream, its time stamp less the odometry's for one instant [s].
struct Delays {
  double sensor = 0;  ///< of the first stream of sightings
  double gps = 0;
  double truth = 0;
  std::vector<double> further_sensors = {};

  [[nodiscard]] double of_stream(int stream) const {
    return stream == 0                                        ? sensor
           : std::cmp_greater(stream, further_sensors.size()) ? 0
                                                              : further_sensors[stream - 1];
  }
  [[nodiscard]] bool any() const {
    return sensor != 0 || gps != 0 || truth != 0 ||
           std::ranges::any_of(further_sensors, [](double delay) { return delay != 0; });
  }
};

/// How many frames' readings of each stream there were, and how many of those were left out.
struct StreamCount {
  std::size_t all = 0;
  std::size_t left_out = 0;
};

struct RetimedLog {
  Log log;
  std::vector<StreamCount> sensors;  ///< by stream
  StreamCount gps;
  StreamCount truth;
};

/// What becomes of a moved reading that lands before the odometry begins or after it ends.
enum class Outside { leave_out, keep };

/// The log that a reader would have made, had these delays been taken off the stamps: a moved reading splits
/// the odometry reading that it now falls in, and the one that it used to split is whole again.
[[nodiscard]] RetimedLog retimed(const Log& log, const Delays& delays, Outside outside);

}  // namespace slamscope
