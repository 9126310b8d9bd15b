#pragma once

#include <span>
#include <vector>

#include "core/log/log.h"
#include "core/scans/matching/constants.h"

namespace slamscope::scan_match {

using Vector2f = Eigen::Vector2f;

/// A surface element: a point, and the way that its surface faces.
struct Surfel {
  Vector2f point;
  Vector2f normal;      ///< towards the side that it was seen from
  bool is_flat = true;  ///< else a corner or a post, whose normal only points at the sensor
};

using Surfels = std::vector<Surfel>;

/// Of a corrected scan, in the sensor's frame.
[[nodiscard]] Surfels surfels_of(const Scan& scan, const Constants& constants);

/// Appends them, taken from `pose` into the frame that it is given in.
void append_moved(Surfels& to, std::span<const Surfel> surfels, const Pose& pose);

/// Up to `most` of them, no two in one cell of a grid that is as fine as that allows.
[[nodiscard]] Surfels thinned(std::span<const Surfel> surfels, std::size_t most);

/// The line that fits some points best.
class LineScatter {
 public:
  /// Give points as offsets from one nearby, as the sums are floats.
  void add(const Vector2f& offset) {
    ++count_;
    sum_ += offset;
    squares_ += Eigen::Vector3f(offset.x() * offset.x(), offset.x() * offset.y(), offset.y() * offset.y());
  }

  /// Either way round. Empty unless the points lie along a line, within about `thickness` [m].
  [[nodiscard]] std::optional<Vector2f> normal(double thickness) const;

 private:
  float count_ = 0;
  Vector2f sum_ = Vector2f::Zero();
  Eigen::Vector3f squares_ = Eigen::Vector3f::Zero();  ///< xx, xy, yy
};

}  // namespace slamscope::scan_match
