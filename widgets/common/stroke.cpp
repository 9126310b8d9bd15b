#include "widgets/common/stroke.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "widgets/common/line_raster.h"

namespace slamscope {

void stroke(QPainter& painter, const QPolygonF& points) {
  if (!rasterize_polyline(painter, points)) painter.drawPolyline(points);
}

std::optional<QLineF> clip_line(const QLineF& line, const QRectF& rect) {
  if (!std::isfinite(line.dx()) || !std::isfinite(line.dy())) return std::nullopt;
  double enter = 0;
  double leave = 1;
  const auto within = [&](double start, double step, double low, double high) {
    if (step == 0) return start >= low && start <= high;
    const double a = (low - start) / step;
    const double b = (high - start) / step;
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
    return enter <= leave;
  };
  if (!within(line.x1(), line.dx(), rect.left(), rect.right()) ||
      !within(line.y1(), line.dy(), rect.top(), rect.bottom())) {
    return std::nullopt;
  }
  return QLineF(line.pointAt(enter), line.pointAt(leave));
}

}  // namespace slamscope
