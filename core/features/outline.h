#pragma once

#include <vector>

#include "core/log/log.h"

namespace slamscope::features {

/// How the points of one scan lie on the surfaces of another.
struct Agreement {
  double on = 0;       ///< points on a surface
  double through = 0;  ///< points that the other's beams passed through

  Agreement& operator+=(const Agreement& other) {
    on += other.on;
    through += other.through;
    return *this;
  }
  /// NaN if no point could be judged.
  [[nodiscard]] double share() const { return on / (on + through); }
};

/// The surfaces that a corrected scan shows, for comparing it with another.
class Outline {
 public:
  /// Keeps up to `samples` of its points, evenly spread, to lay over other outlines.
  Outline(const Scan& scan, double max_range, std::size_t samples);

  /// Lays `other`, taken from `pose` in this one's frame, over this. A point is on a surface within
  /// `tolerance` [m]. One that is hidden from here, or where nothing came back, says nothing.
  [[nodiscard]] Agreement judge(const Outline& other, const Pose& pose, double tolerance) const;

 private:
  struct Beam {
    double angle;  ///< wrapped [rad]
    double range;  ///< NaN for no return [m]
    Point point;
  };

  std::vector<Beam> beams_;  ///< by angle
  std::vector<Point> samples_;
  double reach_ = 0;  ///< [m]
};

}  // namespace slamscope::features
