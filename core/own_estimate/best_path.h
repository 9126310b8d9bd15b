#pragma once

#include <optional>
#include <vector>

#include "core/run/run.h"

namespace slamscope::own {

/// Poses over time, to be read between them.
struct TimedPath {
  std::vector<double> times;
  std::vector<Pose> poses;

  /// The last index at or before this time; 0 if there is none.
  [[nodiscard]] std::size_t index_at(double time) const;
  /// Outside its times, the pose at that end.
  [[nodiscard]] Pose at(double time) const;
  /// The motion between two times, in the robot's frame at the first.
  [[nodiscard]] Pose step(double from, double to) const;
};

/// What an estimate is held against: the log's true path if it has one, else the run's.
class BestPath {
 public:
  explicit BestPath(const Run& of);

  /// False outside the path, in a pause of the truth, and once the run is lost.
  [[nodiscard]] bool is_known_at(double time) const;
  [[nodiscard]] bool covers(double time) const;
  /// Generous, as an error here would accuse a sound estimate.
  [[nodiscard]] Matrix3 covariance_at(double time) const;

  const Run& run;
  TimedPath own;       ///< the run's, after all corrections
  TimedPath odometry;  ///< as the robot had it, without any fix
  TimedPath path;
  bool is_truth = false;
  bool is_odometry_alone = false;  ///< then only jumps and lags can be told
  std::optional<double> lost_since;

 private:
  double inflation_ = 1;
};

}  // namespace slamscope::own
