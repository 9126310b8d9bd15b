#include "widgets/map/map_furniture.h"

#include <cmath>

namespace slamscope {
namespace {

/// 1, 2 or 5 times a power of ten [m].
double grid_spacing(const Viewport& view) {
  const double least = 55 * theme().scale / view.pixels_per_metre;
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

/// Calls `visit(coordinate, pixel)` for each grid line across one axis.
template <class Visit>
void each_grid_line(const Viewport& view, int axis, Visit visit) {
  const double spacing = grid_spacing(view);
  const double extent = axis == 0 ? view.size.width() : view.size.height();
  const double first = std::ceil((view.centre[axis] - extent / 2 / view.pixels_per_metre) / spacing);
  const int count = static_cast<int>(extent / view.pixels_per_metre / spacing) + 1;
  for (int i = 0; i < count; ++i) {
    const double coordinate = (first + i) * spacing + 0.0;  // never "−0"
    const QPointF at = view.to_screen(Point::Constant(coordinate));
    const double pixel = axis == 0 ? at.x() : at.y();
    if (pixel >= 0 && pixel <= extent) visit(coordinate, std::floor(pixel));
  }
}

}  // namespace

void paint_grid(MapPainter& painter) {
  const Viewport& view = painter.viewport();
  const auto colour = [](double coordinate) {
    return coordinate == 0 ? blend(theme().grid, theme().border, 0.6) : theme().grid;
  };
  each_grid_line(view, 0, [&](double x, double pixel) {
    painter.screen().fillRect(QRectF(pixel, 0, 1, view.size.height()), colour(x));
  });
  each_grid_line(view, 1, [&](double y, double pixel) {
    painter.screen().fillRect(QRectF(0, pixel, view.size.width(), 1), colour(y));
  });
}

void paint_scale(MapPainter& painter, bool with_coordinates) {
  const Theme& t = theme();
  const Viewport& view = painter.viewport();
  QPainter& screen = painter.screen();
  screen.setFont(t.font(0.8));
  screen.setPen(blend(t.muted, t.canvas, 0.25));
  const QFontMetricsF metrics(screen.font());
  const double bottom = view.size.height() - 4;
  if (with_coordinates) {
    each_grid_line(view, 0, [&](double x, double pixel) {
      if (pixel > view.size.width() - 50 * t.scale) return;
      screen.drawText(QPointF(pixel + 3, bottom), QString::number(x, 'g', 10));
    });
    each_grid_line(view, 1, [&](double y, double pixel) {
      if (pixel < metrics.height() || pixel > bottom - metrics.height()) return;
      const QString text = QString::number(y, 'g', 10);
      screen.drawText(QPointF(view.size.width() - 4 - metrics.horizontalAdvance(text), pixel - 3), text);
    });
  }
  const double spacing = grid_spacing(view);
  const QPointF left(12, bottom - metrics.height() - 6);
  const QPointF right = left + QPointF(spacing * view.pixels_per_metre, 0);
  const QPointF tick(0, -4 * t.scale);
  screen.setPen(t.pen(t.muted, 1.5));
  screen.drawPolyline(QPolygonF({left + tick, left, right, right + tick}));
  screen.setFont(t.font(0.9));
  screen.drawText(right + QPointF(6, 1), QString::number(spacing) + " m");
}

void paint_correlation_key(MapPainter& painter, int selected) {
  const Theme& t = theme();
  QPainter& screen = painter.screen();
  screen.setFont(t.font(0.9));
  const QString title = QString("Correlation with %1").arg(selected);
  const QFontMetricsF metrics(screen.font());
  const double line = metrics.height();
  const double width = metrics.horizontalAdvance(title) + 2;
  // Above the axis labels; the top right belongs to the key of a step.
  const QSizeF room = painter.viewport().size;
  const QRectF box(room.width() - width - 36 * t.scale, room.height() - 3.8 * line, width, 2 * line + 2);
  screen.fillRect(box.adjusted(-5, -3, 5, 3), with_alpha(t.canvas, 0.9));
  screen.setPen(t.text);
  screen.drawText(box, Qt::AlignTop | Qt::AlignHCenter, title);
  screen.drawText(box, Qt::AlignBottom | Qt::AlignLeft, "0");
  screen.drawText(box, Qt::AlignBottom | Qt::AlignRight, "1");
  const QRectF bar = box.adjusted(0.8 * line, 1.3 * line + 2, -0.8 * line, -0.3 * line);
  QLinearGradient shades(bar.topLeft(), bar.topRight());
  shades.setStops({{0, t.odometry}, {1, t.selected}});
  screen.fillRect(bar, shades);
}

void paint_caption(MapPainter& painter, const QString& text) {
  const Theme& t = theme();
  QPainter& screen = painter.screen();
  screen.setFont(t.font());
  screen.setPen(t.canvas);  // without a pen, text has no size
  const int flags = Qt::AlignHCenter | Qt::AlignBottom | Qt::TextWordWrap;
  const QRectF box =
      screen.boundingRect(painter.viewport().rect().adjusted(24, 0, -24, -44 * t.scale), flags, text);
  screen.setPen(Qt::NoPen);
  screen.setBrush(with_alpha(t.text, 0.85));
  screen.drawRoundedRect(box.adjusted(-10, -5, 10, 5), 6, 6);
  screen.setPen(t.canvas);
  screen.drawText(box, flags, text);
}

}  // namespace slamscope
