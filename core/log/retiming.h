#pragma once

#include "core/log/log.h"

namespace slamscope {

/// For each stream, its time stamp less the odometry's for one instant [s].
struct Delays {
  double sensor = 0;
  double gps = 0;
  double truth = 0;

  [[nodiscard]] bool any() const { return sensor != 0 || gps != 0 || truth != 0; }
};

/// How many frames' readings of each stream there were, and how many of those were left out.
struct StreamCount {
  std::size_t all = 0;
  std::size_t left_out = 0;
};

struct RetimedLog {
  Log log;
  StreamCount sensor;
  StreamCount gps;
  StreamCount truth;
};

/// What becomes of a moved reading that lands before the odometry begins or after it ends.
enum class Outside { leave_out, keep };

/// The log that a reader would have made, had these delays been taken off the stamps: a moved reading splits
/// the odometry reading that it now falls in, and the one that it used to split is whole again.
[[nodiscard]] RetimedLog retimed(const Log& log, const Delays& delays, Outside outside);

}  // namespace slamscope
