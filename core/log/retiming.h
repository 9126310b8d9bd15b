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
  /// What each delay grows by in a second, from the log's first frame on: by stream, and for GPS.
  std::vector<double> sensor_rates = {};
  double gps_rate = 0;

  [[nodiscard]] double of_stream(int stream) const {
    return stream == 0                                        ? sensor
           : std::cmp_greater(stream, further_sensors.size()) ? 0
                                                              : further_sensors[stream - 1];
  }
  [[nodiscard]] double rate_of_stream(int stream) const {
    return std::cmp_less(stream, sensor_rates.size()) ? sensor_rates[stream] : 0;
  }
  [[nodiscard]] bool moves_stream(int stream) const {
    return of_stream(stream) != 0 || rate_of_stream(stream) != 0;
  }
  [[nodiscard]] bool moves_fixes() const { return gps != 0 || gps_rate != 0; }
  [[nodiscard]] bool any() const {
    const auto is_set = [](double value) { return value != 0; };
    return sensor != 0 || moves_fixes() || truth != 0 || std::ranges::any_of(further_sensors, is_set) ||
           std::ranges::any_of(sensor_rates, is_set);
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
