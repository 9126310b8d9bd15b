#pragma once

#include <QPainter>
#include <span>

#include "core/math/types.h"
#include "widgets/theme/theme.h"

namespace slamscope {

enum class Marker { dot, ring, diamond, cross, plus, square, star, triangle };

/// Which part of the world a picture shows. The axes are equal, and y points up.
struct Viewport {
  Point centre = Point::Zero();
  double pixels_per_metre = 30;
  QSizeF size;

  [[nodiscard]] QPointF to_screen(const Point& world) const {
    return {size.width() / 2 + (world.x() - centre.x()) * pixels_per_metre,
            size.height() / 2 - (world.y() - centre.y()) * pixels_per_metre};
  }
  [[nodiscard]] Point to_world(const QPointF& screen) const {
    return {centre.x() + (screen.x() - size.width() / 2) / pixels_per_metre,
            centre.y() - (screen.y() - size.height() / 2) / pixels_per_metre};
  }
  [[nodiscard]] QRectF rect() const { return {QPointF(), size}; }
  bool operator==(const Viewport&) const = default;
};

/// Draws in world coordinates [m]. Widths and sizes are pixels, which it scales with the theme. It skips what
/// is off screen or not finite.
class MapPainter {
 public:
  MapPainter(QPainter& painter, const Viewport& viewport) : painter_(painter), viewport_(viewport) {}

  /// In screen coordinates, for anything else.
  [[nodiscard]] QPainter& screen() { return painter_; }
  [[nodiscard]] const Viewport& viewport() const { return viewport_; }

  void line(const Point& from, const Point& to, const QColor& colour, double width = 1,
            Qt::PenStyle style = Qt::SolidLine);
  /// Thinned to the screen's resolution, so it may be long. A point that is NaN leaves a gap.
  void path(std::span<const Point> points, const QColor& colour, double width = 1);
  void polygon(std::span<const Point> corners, const QColor& fill);
  void arrow(const Point& from, const Point& to, const QColor& colour, double width = 1.5);
  /// The 3σ contour, filled with the same colour at `fill_alpha`.
  void ellipse(const Point& centre, const Matrix2& covariance, const QColor& colour, double width = 1,
               double fill_alpha = 0, Qt::PenStyle style = Qt::SolidLine);
  void circle(const Point& centre, double radius, const QColor& colour, double width = 1,
              Qt::PenStyle style = Qt::SolidLine);
  void marker(const Point& at, Marker shape, const QColor& colour, double radius = 4);
  /// Many small squares, quickly; one that would hide the one before is skipped.
  void dots(std::span<const Point> points, const QColor& colour, double size = 3);
  void robot(const Pose& pose, const QColor& colour, bool filled = true);
  /// Plain text, beside the point.
  void label(const Point& at, const QString& text, const QColor& colour);

  [[nodiscard]] bool shows(const Point& point) const {
    return reach().contains(viewport_.to_screen(point)) && point.allFinite();
  }

 private:
  /// The picture, with a margin for line widths and markers.
  [[nodiscard]] QRectF reach() const { return viewport_.rect().adjusted(-20, -20, 20, 20); }
  void stroke_clipped(const QPolygonF& points);

  QPainter& painter_;
  Viewport viewport_;
};

/// The same marker in screen coordinates, for legends and tables. `radius` is not scaled.
void draw_marker(QPainter& painter, const QPointF& at, Marker shape, const QColor& colour, double radius);

[[nodiscard]] Marker marker_of(Outcome outcome);

}  // namespace slamscope
