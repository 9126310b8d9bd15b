#pragma once

#include <QString>

#include "widgets/map/map_painter.h"

namespace slamscope {

/// Lines at round coordinates.
void paint_grid(MapPainter& painter);

/// The grid's coordinates along two edges, and a scale bar.
void paint_scale(MapPainter& painter, bool with_coordinates);

/// Says what the landmarks' colours mean while one is selected.
void paint_correlation_key(MapPainter& painter, int selected);

/// A line of text at the bottom of the picture.
void paint_caption(MapPainter& painter, const QString& text);

}  // namespace slamscope
