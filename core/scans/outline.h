#pragma once

#include <optional>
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
  /// NaN if no point could be compared.
  [[nodiscard]] double share() const { return on / (on + through); }
};

/// The surfaces that a corrected scan shows, for comparing it with another.
class Outline {
 public:
  /// Keeps up to `samples` of its points, evenly spread, to lay over other outlines.
  Outline(const Scan& scan, double max_range, std::size_t samples);

  /// Lays `other`, taken from `pose` in this one's frame, over this. A point is on a surface within
  /// `tolerance` [m]. One that is hidden from here, or where nothing came back, says nothing.
  [[nodiscard]] Agreement agreement_with(const Outline& other, const Pose& pose, double tolerance) const;

  /// The pose near `guess` from which `other` lies best on this (point-to-line ICP). It keeps the guess in a
  /// direction that the surfaces leave open, as along a corridor. Only for SurveyVersion::first.
  [[nodiscard]] Pose fit(const Outline& other, const Pose& guess) const;

 private:
  struct Beam {
    double angle;  ///< wrapped [rad]
    double range;  ///< NaN for no return [m]
    Point point;
    Point normal = Point::Zero();  ///< of the surface around it; zero at an edge
  };

  /// The surface in the direction of a point.
  struct Surface {
    Point nearest;  ///< to that point
    Point normal;   ///< zero at an edge
    double range;   ///< of the nearer of its two beams [m]
  };

  [[nodiscard]] std::optional<Surface> surface_towards(const Point& point) const;

  std::vector<Beam> beams_;  ///< by angle
  std::vector<Point> samples_;
  double reach_ = 0;  ///< [m]
};

}  // namespace slamscope::features
