#pragma once

#include <QPolygonF>

class QPainter;

namespace slamscope {

/// Draws an antialiased polyline with the painter's pen, straight into the pixels behind the painter. That is
/// several times quicker than QPainter for a hairline, and far more for a wider one. Returns false, and draws
/// nothing, unless the device is a 32-bit raster and the pen is solid and thin.
[[nodiscard]] bool rasterize_polyline(QPainter& painter, const QPolygonF& points);

}  // namespace slamscope
