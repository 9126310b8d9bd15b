#include "widgets/common/stroke.h"

#include <QPaintEngine>
#include <QPainter>
#include <algorithm>
#include <cmath>

namespace slamscope {

void stroke(QPainter& painter, const QPolygonF& points) {
  const QPen& pen = painter.pen();
  const bool hairline = pen.widthF() * painter.device()->devicePixelRatioF() <= 1;
  if (hairline || pen.style() != Qt::SolidLine || painter.paintEngine()->type() != QPaintEngine::Raster) {
    painter.drawPolyline(points);
    return;
  }
  // Opaque lines overlap a little, or their antialiased ends would show as seams.
  const double overlap = pen.color().alpha() == 255 ? 0.3 : 0;
  QList<QLineF> lines;
  lines.reserve(points.size());
  for (qsizetype i = 1; i < points.size(); ++i) {
    const QPointF along = points[i] - points[i - 1];
    const double length = std::sqrt(QPointF::dotProduct(along, along));
    if (length == 0) continue;
    const QPointF extra = along * (overlap / length);
    lines.emplace_back(points[i - 1] - extra, points[i] + extra);
  }
  painter.drawLines(lines);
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
