#pragma once

#include <QLineF>
#include <QPolygonF>
#include <optional>

class QPainter;

namespace slamscope {

/// Draws an open polyline with the painter's pen, by the quickest way that its device allows.
void stroke(QPainter& painter, const QPolygonF& points);

/// The part of a line inside a rectangle; empty if there is none, or the line is not finite.
[[nodiscard]] std::optional<QLineF> clip_line(const QLineF& line, const QRectF& rect);

}  // namespace slamscope
