#include "widgets/map/map_painter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/association/decision.h"
#include "core/math/ellipse.h"
#include "core/math/pose.h"
#include "widgets/common/stroke.h"

namespace slamscope {
namespace {

constexpr double far_pixels = 2e4;  // QPainter's fixed-point arithmetic ends not far beyond

/// Collects a path's corners, leaving out each point that lies within a fraction of a pixel of a straight
/// run.
class PathThinner {
 public:
  void add(const QPointF& point) {
    if (corners_.isEmpty()) {
      corners_.append(point);
      return;
    }
    if (running_ && !continues_run(point - corners_.back())) {
      corners_.append(tip_);
      running_ = false;
    }
    const QPointF offset = point - corners_.back();
    if (running_) {
      const double along = QPointF::dotProduct(offset, heading_);
      if (along < length_) return;
      length_ = along;
      tip_ = point;
    } else if (const double squared = QPointF::dotProduct(offset, offset); squared > 2) {
      length_ = std::sqrt(squared);
      heading_ = offset / length_;
      tip_ = point;
      running_ = true;
    }
  }

  [[nodiscard]] QPolygonF take() {
    if (running_) corners_.append(tip_);
    running_ = false;
    return std::exchange(corners_, {});
  }

 private:
  [[nodiscard]] bool continues_run(const QPointF& offset) const {
    return std::abs(offset.x() * heading_.y() - offset.y() * heading_.x()) < 0.55 &&
           QPointF::dotProduct(offset, heading_) > length_ - 1;
  }

  QPolygonF corners_;
  QPointF heading_;
  QPointF tip_;
  double length_ = 0;
  bool running_ = false;
};

QPolygonF regular_shape(const QPointF& centre, int corners, double radius, double inner_radius) {
  QPolygonF shape;
  for (int i = 0; i < corners; ++i) {
    const double angle = 2 * pi * i / corners;
    shape.append(centre + (i % 2 == 0 ? radius : inner_radius) * QPointF(std::sin(angle), -std::cos(angle)));
  }
  return shape;
}

/// Cuts a polygon down to the side of one edge where `inside` is positive.
template <class Inside>
QPolygonF cut_polygon(const QPolygonF& polygon, Inside inside) {
  QPolygonF result;
  for (qsizetype i = 0; i < polygon.size(); ++i) {
    const QPointF& from = polygon[i];
    const QPointF& to = polygon[(i + 1) % polygon.size()];
    const double a = inside(from);
    const double b = inside(to);
    if (a >= 0) result.append(from);
    if ((a >= 0) != (b >= 0)) result.append(from + (to - from) * (a / (a - b)));
  }
  return result;
}

void fill_clipped(QPainter& painter, QPolygonF shape, const QRectF& rect, const QColor& fill) {
  if (!rect.contains(shape.boundingRect())) {
    shape = cut_polygon(shape, [&](const QPointF& p) { return p.x() - rect.left(); });
    shape = cut_polygon(shape, [&](const QPointF& p) { return rect.right() - p.x(); });
    shape = cut_polygon(shape, [&](const QPointF& p) { return p.y() - rect.top(); });
    shape = cut_polygon(shape, [&](const QPointF& p) { return rect.bottom() - p.y(); });
  }
  painter.setPen(Qt::NoPen);
  painter.setBrush(fill);
  painter.drawPolygon(shape);
}

}  // namespace

void MapPainter::stroke_clipped(const QPolygonF& points) {
  const QRectF rect = reach();
  QPolygonF piece;
  for (qsizetype i = 1; i < points.size(); ++i) {
    const bool ends_inside = rect.contains(points[i]);
    if (ends_inside && !piece.isEmpty()) {
      piece.append(points[i]);
    } else if (const auto part = clip_line({points[i - 1], points[i]}, rect)) {
      if (piece.isEmpty()) piece.append(part->p1());
      piece.append(part->p2());
      if (!ends_inside) stroke(painter_, std::exchange(piece, {}));
    }
  }
  if (!piece.isEmpty()) stroke(painter_, piece);
}

void MapPainter::line(const Point& from, const Point& to, const QColor& colour, double width,
                      Qt::PenStyle style) {
  if (const auto part = clip_line({viewport_.to_screen(from), viewport_.to_screen(to)}, reach())) {
    painter_.setPen(theme().pen(colour, width, style));
    painter_.drawLine(*part);
  }
}

void MapPainter::path(std::span<const Point> points, const QColor& colour, double width) {
  painter_.setPen(theme().pen(colour, width));
  PathThinner thinner;
  for (const Point& point : points) {
    const QPointF at = viewport_.to_screen(point);
    if (std::isfinite(at.x() + at.y())) {
      thinner.add(at);
    } else {
      stroke_clipped(thinner.take());
    }
  }
  stroke_clipped(thinner.take());
}

void MapPainter::polygon(std::span<const Point> corners, const QColor& fill) {
  QPolygonF shape;
  for (const Point& corner : corners) {
    if (!corner.allFinite()) return;
    shape.append(viewport_.to_screen(corner));
  }
  fill_clipped(painter_, shape, reach(), fill);
}

void MapPainter::arrow(const Point& from, const Point& to, const QColor& colour, double width) {
  const Point along = to - from;
  if (!(along.norm() * viewport_.pixels_per_metre > 1)) return;
  const double head = std::min((4 + 2 * width) * theme().scale / viewport_.pixels_per_metre, along.norm());
  const Point back = -head * along.normalized();
  line(from, to + 0.8 * back, colour, width);
  const Point side = 0.45 * perpendicular(back);
  polygon(std::array<Point, 3>{to, to + back + side, to + back - side}, colour);
}

void MapPainter::ellipse(const Point& centre, const Matrix2& covariance, const QColor& colour, double width,
                         double fill_alpha, Qt::PenStyle style) {
  const Ellipse shape = covariance_ellipse(covariance);
  const QPointF middle = viewport_.to_screen(centre);
  const double radius = shape.major * viewport_.pixels_per_metre;
  if (!std::isfinite(middle.x() + middle.y() + radius + shape.angle) || radius < 0.7) return;
  if (!reach().adjusted(-radius, -radius, radius, radius).contains(middle)) return;

  // Enough corners to stay within a fifth of a pixel of the curve.
  const int corners = 4 * static_cast<int>(std::min(2 + 1.1 * std::sqrt(radius), 128.0));
  const QPointF along(std::cos(shape.angle), -std::sin(shape.angle));
  const QPointF across = QPointF(-along.y(), along.x()) * (shape.minor * viewport_.pixels_per_metre);
  const Matrix2 turn = rotation(2 * pi / corners);
  QPolygonF outline;
  outline.reserve(corners + 1);
  Point unit(1, 0);
  for (int i = 0; i <= corners; ++i, unit = turn * unit) {
    outline.append(middle + along * (radius * unit.x()) + across * unit.y());
  }
  if (fill_alpha > 0) fill_clipped(painter_, outline, reach(), with_alpha(colour, fill_alpha));
  painter_.setPen(theme().pen(colour, width, radius < far_pixels ? style : Qt::SolidLine));
  stroke_clipped(outline);
}

void MapPainter::circle(const Point& centre, double radius, const QColor& colour, double width,
                        Qt::PenStyle style) {
  ellipse(centre, Matrix2::Identity() * (radius * radius / 9), colour, width, 0, style);
}

void MapPainter::marker(const Point& at, Marker shape, const QColor& colour, double radius) {
  if (shows(at)) draw_marker(painter_, viewport_.to_screen(at), shape, colour, radius * theme().scale);
}

void MapPainter::dots(std::span<const Point> points, const QColor& colour, double size) {
  const double side = std::round(size * theme().scale);
  const QRectF rect = reach();
  QPointF last(-far_pixels, 0);
  painter_.setRenderHint(QPainter::Antialiasing, false);
  for (const Point& point : points) {
    const QPointF at = viewport_.to_screen(point);
    if (!((at - last).manhattanLength() >= side) || !rect.contains(at)) continue;
    painter_.fillRect(QRectF(at.x() - side / 2, at.y() - side / 2, side, side), colour);
    last = at;
  }
  painter_.setRenderHint(QPainter::Antialiasing);
}

void MapPainter::robot(const Pose& pose, const QColor& colour, bool filled) {
  if (!pose.allFinite() || !shows(pose.head<2>())) return;
  const QPointF at = viewport_.to_screen(pose.head<2>());
  QTransform place;
  place.translate(at.x(), at.y()).rotateRadians(-pose.z()).scale(theme().scale, theme().scale);
  QPen edge = theme().pen(filled ? theme().canvas : colour, 1.4);
  edge.setJoinStyle(Qt::RoundJoin);
  painter_.setPen(edge);
  painter_.setBrush(filled ? colour : with_alpha(theme().canvas, 0.6));
  painter_.drawPolygon(place.map(QPolygonF({{12, 0}, {-7, 7.5}, {-3.5, 0}, {-7, -7.5}})));
}

void MapPainter::label(const Point& at, const QString& text, const QColor& colour) {
  if (!shows(at)) return;
  painter_.setFont(theme().font(0.85));
  painter_.setPen(colour);
  painter_.drawText(viewport_.to_screen(at) + QPointF(7, -6) * theme().scale, text);
}

void draw_marker(QPainter& painter, const QPointF& at, Marker shape, const QColor& colour, double radius) {
  const bool outlined = shape == Marker::ring || shape == Marker::cross || shape == Marker::plus;
  painter.setPen(outlined ? theme().pen(colour, shape == Marker::cross ? 1.8 : 1.3) : QPen(Qt::NoPen));
  painter.setBrush(outlined ? QBrush() : QBrush(colour));
  const auto two_strokes = [&](const QPointF& arm) {
    const QPointF other(-arm.y(), arm.x());
    painter.drawLine(at - arm, at + arm);
    painter.drawLine(at - other, at + other);
  };
  switch (shape) {
    case Marker::dot:
    case Marker::ring:
      return painter.drawEllipse(at, radius, radius);
    case Marker::cross:
      return two_strokes({radius, radius});
    case Marker::plus:
      return two_strokes({radius, 0});
    case Marker::square:
      return painter.drawRect(QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius));
    case Marker::diamond:
      return painter.drawPolygon(regular_shape(at, 4, 1.35 * radius, 1.35 * radius));
    case Marker::triangle:
      return painter.drawPolygon(regular_shape(at, 3, 1.4 * radius, 1.4 * radius));
    case Marker::star:
      return painter.drawPolygon(regular_shape(at, 10, 1.4 * radius, 0.6 * radius));
  }
}

Marker marker_of(Outcome outcome) {
  return outcome == Outcome::matched ? Marker::dot
         : outcome == Outcome::fresh ? Marker::diamond
                                     : Marker::cross;
}

}  // namespace slamscope
