#pragma once

#include <optional>
#include <vector>

#include "core/math/types.h"

namespace slamscope {

class MapPainter;
namespace checking {
struct CheckReport;
}

/// Somebody's own estimate on the map: faint in full, bold up to the time shown.
class EstimateOverlay {
 public:
  explicit EstimateOverlay(const checking::CheckReport& report);

  void paint(MapPainter& painter, double time) const;

 private:
  std::vector<double> times_;
  std::vector<Point> positions_;
  std::vector<double> headings_;
  std::optional<Point> first_difference_;
};

}  // namespace slamscope
