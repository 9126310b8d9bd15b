#include "widgets/teaching/estimate_overlay.h"

#include <algorithm>

#include "core/checking/report.h"
#include "widgets/map/map_painter.h"

namespace slamscope {

EstimateOverlay::EstimateOverlay(const checking::CheckReport& report) {
  for (const checking::ComparedRow& row : report.rows) {
    times_.push_back(row.time);
    positions_.emplace_back(row.theirs.head<2>());
    headings_.push_back(row.theirs.z());
  }
  if (report.first_difference) first_difference_ = report.first_difference->theirs.head<2>();
}

void EstimateOverlay::paint(MapPainter& painter, double time) const {
  const QColor colour = theme().accent;
  const std::size_t count = std::upper_bound(times_.begin(), times_.end(), time) - times_.begin();
  painter.path(positions_, with_alpha(colour, 0.3));
  painter.path(std::span(positions_).first(count), colour, 1.6);
  if (first_difference_) painter.marker(*first_difference_, Marker::ring, colour, 14);
  if (count == 0) return;
  const Point& position = positions_[count - 1];
  painter.robot({position.x(), position.y(), headings_[count - 1]}, colour, false);
  painter.label(position, "    yours", colour);
}

}  // namespace slamscope
