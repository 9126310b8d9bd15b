#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/scans/front_end.h"

namespace slamscope::features {

/// One beam that came back.
struct Return {
  int beam = 0;
  double range = 0;           ///< [m]
  double angle = 0;           ///< [rad]
  Point ray = Point::Zero();  ///< the unit vector at `angle`
  double smooth_range = 0;    ///< a less noisy range, about which line fits are linearized [m]

  [[nodiscard]] Point point() const { return range * ray; }
};

using Returns = std::vector<Return>;

/// The part of a scan that counts.
struct View {
  double max_range = 0;
  double fov = 0;

  [[nodiscard]] bool covers(double angle) const { return std::abs(wrap(angle)) <= fov / 2 + 1e-9; }
  /// The returns in view, in beam order.
  [[nodiscard]] Returns returns(const Scan& scan) const;
  /// Adds a dropped segment for the returns that are not in view, if there are any.
  void list_ignored(const Scan& scan, ScanAnalysis& analysis) const;
};

[[nodiscard]] std::vector<int> beams_of(std::span<const Return> returns);

/// The id that the scan's labels give to most of these returns.
[[nodiscard]] int majority_label(const Scan& scan, std::span<const Return> returns);

}  // namespace slamscope::features
