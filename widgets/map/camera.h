#pragma once

#include "widgets/drawing/run_drawing.h"
#include "widgets/map/map_painter.h"

namespace slamscope {

/// The view that shows all of `bounds` in a picture of `size`, clear of `obstacle` (the legend) if that costs
/// little.
[[nodiscard]] Viewport fit_viewport(const Bounds& bounds, const QSizeF& size, const QRectF& obstacle = {});

/// Zooms by `factor`, within limits, and keeps the world point under `anchor` where it is.
[[nodiscard]] Viewport zoom_viewport(Viewport view, const QPointF& anchor, double factor);

/// A part of the world as scenario files and lessons write it: "x0,y0,x1,y1". Throws an InputError.
[[nodiscard]] Bounds parse_area(std::string_view text);
[[nodiscard]] std::string format_area(const Bounds& area);

/// Whether a view fitted to `fitted` no longer does for `bounds`. Small changes leave it alone, so that the
/// path moves under a slider and the frame does not.
[[nodiscard]] bool needs_refit(const Bounds& fitted, const Bounds& bounds);

}  // namespace slamscope
