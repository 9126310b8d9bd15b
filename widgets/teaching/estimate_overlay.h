#pragma once

#include <optional>
#include <vector>

#include "core/io/trajectory_reader.h"
#include "core/log/log.h"

namespace slamscope {

class MapPainter;

/// Somebody's own estimate on the map: faint in full, bold up to the frame shown.
class EstimateOverlay {
 public:
  EstimateOverlay(std::vector<TrajectoryRow> rows, std::optional<std::size_t> divergent_frame);

  void paint(MapPainter& painter, const Log& log, std::size_t frame) const;

 private:
  [[nodiscard]] std::size_t rows_until(const Log& log, std::size_t frame) const;

  std::vector<TrajectoryRow> rows_;
  std::vector<Point> positions_;
  std::optional<std::size_t> divergent_frame_;
};

}  // namespace slamscope
