#include "widgets/teaching/estimate_overlay.h"

#include <algorithm>
#include <utility>

#include "widgets/map/map_painter.h"

namespace slamscope {

EstimateOverlay::EstimateOverlay(std::vector<TrajectoryRow> rows, std::optional<std::size_t> divergent_frame)
    : rows_(std::move(rows)), divergent_frame_(divergent_frame) {
  for (const TrajectoryRow& row : rows_) positions_.emplace_back(row.pose.head<2>());
}

std::size_t EstimateOverlay::rows_until(const Log& log, std::size_t frame) const {
  if (frame + 1 >= log.frames.size()) return rows_.size();
  const double end =
      (log.frames[frame].time + log.frames[frame + 1].time) / 2;  // the file's times are rounded
  const auto reached = [end](const TrajectoryRow& row) { return row.time <= end; };
  return std::partition_point(rows_.begin(), rows_.end(), reached) - rows_.begin();
}

void EstimateOverlay::paint(MapPainter& painter, const Log& log, std::size_t frame) const {
  const QColor colour = theme().accent;
  const std::size_t count = rows_until(log, frame);
  painter.path(positions_, with_alpha(colour, 0.3));
  painter.path(std::span(positions_).first(count), colour, 1.6);
  if (const std::size_t gap = divergent_frame_ ? rows_until(log, *divergent_frame_) : 0; gap > 0) {
    painter.marker(positions_[gap - 1], Marker::ring, colour, 14);
  }
  if (count == 0) return;
  painter.robot(rows_[count - 1].pose, colour, false);
  painter.label(positions_[count - 1], "    yours", colour);
}

}  // namespace slamscope
